using static VarPro.ML.Cli.Training.CSharpText;

namespace VarPro.ML.Cli.Training;

/// <summary>The generated converter that binds ModelInput from JSON. Attributes alone could take only one spelling of a name.</summary>
internal static class InputJsonCode
{
    /// <param name="dates">The columns that hold dates.</param>
    public static string Class(IEnumerable<string> dates) =>
        $$"""
                /// <summary>Takes a column's name or its property's, in any case. Null is missing, and a date is ISO 8601.</summary>
                internal sealed class ModelInputJson : JsonConverter<ModelInput>
                {
                    private static readonly HashSet<string> Dates = new() { {{string.Join(", ", dates.Select(Literal))}} };

                    private static readonly Dictionary<string, PropertyInfo> Columns = (
                        from property in typeof(ModelInput).GetProperties()
                        from attribute in property.CustomAttributes
                        where attribute.AttributeType == typeof(ColumnNameAttribute)
                        select (Name: (string)attribute.ConstructorArguments[0].Value!, Property: property)
                    ).ToDictionary(column => column.Name, column => column.Property);

                    private static readonly ILookup<string, string> Spellings = Columns
                        .Select(column => (Name: column.Value.Name, Column: column.Key))
                        .Concat(Columns.Keys.Select(column => (Name: string.Concat(column.Where(char.IsLetterOrDigit)), Column: column)))
                        .ToLookup(each => each.Name, each => each.Column, StringComparer.OrdinalIgnoreCase);

                    public override ModelInput Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options)
                    {
                        var input = new ModelInput();
                        foreach (var (name, value) in JsonSerializer.Deserialize<Dictionary<string, JsonElement>>(ref reader, options)!)
                        {
                            var spelled = Spellings[name].Concat(Spellings[string.Concat(name.Where(char.IsLetterOrDigit))]);
                            var column = Columns.ContainsKey(name) ? name : spelled.FirstOrDefault();
                            if (column != null && value.ValueKind != JsonValueKind.Null)
                                Columns[column].SetValue(input, ValueOf(column, value));
                        }
                        return input;
                    }

                    public override void Write(Utf8JsonWriter writer, ModelInput input, JsonSerializerOptions options)
                    {
                        var members = Columns.Values.ToDictionary(
                            property => options.PropertyNamingPolicy?.ConvertName(property.Name) ?? property.Name,
                            property => property.GetValue(input) is var value and not (float.NaN or double.NaN) ? value : null);
                        JsonSerializer.Serialize(writer, members, options);
                    }

                    private static object ValueOf(string column, JsonElement value)
                    {
                        Type type = Columns[column].PropertyType;
                        bool mayBeDate = Dates.Contains(column) && value.ValueKind == JsonValueKind.String;
                        string text = value.ToString();
                        if (type == typeof(float[]))
                            return value.Deserialize<float[]>()!;
                        if (type == typeof(string) && value.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array))
                            return value.ValueKind == JsonValueKind.String ? text : value.GetRawText();
                        double number = text.ToLowerInvariant() switch
                        {
                            "" => double.NaN,
                            "true" or "yes" => 1,
                            "false" or "no" => 0,
                            _ when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain) => plain,
                            _ when mayBeDate && value.TryGetDateTime(out var date) =>
                                ((date.Kind == DateTimeKind.Local ? date.ToUniversalTime() : date) - new DateTime(1899, 12, 30)).TotalDays,
                            _ => throw new JsonException($"'{column}' cannot be {value.GetRawText()}. Give a plain value, or null."),
                        };
                        return Convert.ChangeType(number, type, CultureInfo.InvariantCulture);
                    }
                }
            """;
}
