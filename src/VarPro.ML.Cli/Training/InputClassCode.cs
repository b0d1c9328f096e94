using Microsoft.ML.Data;
using static System.FormattableString;
using static VarPro.ML.Cli.Training.CSharpText;

namespace VarPro.ML.Cli.Training;

/// <summary>The generated class ModelInput.</summary>
internal sealed class InputClassCode
{
    // Programs were written against float properties, so a date or a Boolean is a type that a float converts to and from.
    private const string CellType = """
            /// <summary>A number, a Boolean (1 or 0) or a date (days since 30 December 1899), at full precision.</summary>
            public readonly struct CellValue
            {
                public CellValue(double number) => Number = number;

                public double Number { get; }

                public static implicit operator CellValue(double number) => new CellValue(number);

                public static implicit operator CellValue(bool truth) => new CellValue(truth ? 1 : 0);

                public static implicit operator CellValue(DateTime date) => new CellValue((date - new DateTime(1899, 12, 30)).TotalDays);

                public static implicit operator CellValue(DateTimeOffset date) => date.UtcDateTime;

                public static implicit operator float(CellValue value) => (float)value.Number;

                public override string ToString() => Number.ToString(global::System.Globalization.CultureInfo.CurrentCulture);
            }
        """;

    private readonly HashSet<string> _used =
    [
        "ModelInput",
        "Equals",
        "GetHashCode",
        "GetType",
        "ToString",
        "MemberwiseClone",
        "ReferenceEquals",
        "Finalize",
        "CellValue",
    ];
    private readonly Table _table;
    private readonly Encoding _encoding;
    private readonly Dictionary<ViewColumn, string> _properties;
    private readonly Dictionary<ViewColumn, string> _stored;

    public InputClassCode(Encoding encoding, Table table)
    {
        _encoding = encoding;
        _table = table;
        _properties = encoding
            .Inputs.OrderBy(column => column.Sources[0])
            .ToDictionary(column => column, column => Identifier(column.Name, _used));
        _stored = _properties.Where(property => IsCell(property.Key))
            .ToDictionary(property => property.Key, property => Identifier(property.Value + "Number", _used));
    }

    public IEnumerable<string> Dates => _stored.Keys.Where(column => KindOf(column) == ColumnKind.Date).Select(column => column.Name);

    public string Class() =>
        $$"""
            /// <summary>The selected columns, and the label, which only training needs. A member that is not set is missing.</summary>
            public sealed partial class ModelInput
            {
            {{string.Join("\n", _properties.Select(property => Member(property.Key, property.Value)))}}
            }
            """;

    /// <summary>The part of the class that only ML.NET uses.</summary>
    public string Rest() =>
        "public sealed partial class ModelInput\n{\n"
        + string.Concat(_stored.Select(cell => $"{Column(cell.Key, cell.Value)}\n"))
        + (_stored.Count > 0 ? $"\n{CellType}\n}}" : "}");

    /// <summary>Assignments of the first row's features.</summary>
    public IEnumerable<string> Example()
    {
        var row = new TableView(_table, _encoding.Features);
        return _encoding.Features.Select(column =>
            $"{_properties[column]} = "
            + (
                column.SparseIndices is not null
                    ? $"new float[] {{ "
                        + $"{string.Join(", ", row.GetColumn<float[]>(column.Name).First().Select(value => Value(column, value)))} }}"
                : column.Type is TextDataViewType ? Literal(DisplayText.Excerpt(row.GetColumn<string>(column.Name).First(), 2000))
                : column.Type == NumberDataViewType.Double ? Value(column, row.GetColumn<double>(column.Name).First())
                : Value(column, row.GetColumn<float>(column.Name).First())
            )
        );
    }

    private ColumnKind KindOf(ViewColumn column) => _table.Formats[column.Sources[0]].Kind;

    private bool IsCell(ViewColumn column) =>
        column.Type == NumberDataViewType.Double
        || (column.Type is not TextDataViewType && KindOf(column) is ColumnKind.Boolean or ColumnKind.Date);

    private string Value(ViewColumn column, double value) =>
        double.IsNaN(value) ? "float.NaN"
        : double.IsInfinity(value) ? (value > 0 ? "float.PositiveInfinity" : "float.NegativeInfinity")
        : KindOf(column) == ColumnKind.Boolean ? (value != 0 ? "true" : "false")
        : KindOf(column) == ColumnKind.Date && DateTime.FromOADate(value) is { Year: > 1900 } date
            ? Invariant(
                $"new System.DateTime({date.Year}, {date.Month}, {date.Day}, {date.Hour}, {date.Minute}, {date.Second}, {date.Millisecond})"
            )
        : column.Type == NumberDataViewType.Double ? Invariant($"{value:R}d")
        : Invariant($"{(float)value:R}f");

    private string Member(ViewColumn column, string name)
    {
        if (column.SparseIndices is { } indices)
        {
            return Invariant(
                $$"""
                    /// <summary>The LibSVM index of each slot of the vector.</summary>
                    public static IReadOnlyList<int> Indices { get; } = new[] { {{string.Join(", ", indices)}} };

                    [VectorType({{indices.Length}}), ColumnName({{Literal(column.Name)}})]
                    public float[] {{name}} { get; set; } = new float[{{indices.Length}}];
                """
            );
        }
        string cast = column.Type == NumberDataViewType.Double ? "" : "(float)";
        return _stored.TryGetValue(column, out string? stored)
            ? $"    [NoColumn] public CellValue {name} {{ get => {stored}; set => {stored} = {cast}value.Number; }}"
            : Column(column, name);
    }

    private static string Column(ViewColumn column, string name)
    {
        string type =
            column.Type is TextDataViewType ? "string"
            : column.Type == NumberDataViewType.Double ? "double"
            : "float";
        return Invariant($"    [LoadColumn({column.Sources[0]}), ColumnName({Literal(column.Name)})] ")
            + $"public {type} {name} {{ get; set; }} = {(type == "string" ? "\"\"" : type + ".NaN")};";
    }
}
