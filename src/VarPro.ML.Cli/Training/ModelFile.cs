using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Cells;
using VarPro.ML.Cli.Tables;
using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>How the cells of the training file were read.</summary>
/// <param name="FormatVersion">The version of this record.</param>
/// <param name="Label">The label's column.</param>
/// <param name="Features">The format of each column that the model predicts from.</param>
/// <param name="Missing">The user's words for missing; null for the usual ones.</param>
/// <param name="Names">If the file had no header, all its columns.</param>
/// <param name="SparseIndices">For a LibSVM file, the indices that the model predicts from.</param>
internal sealed record CellReading(
    int FormatVersion,
    string Label,
    Dictionary<string, ColumnFormat> Features,
    string[]? Missing,
    string[]? Names,
    int[]? SparseIndices
);

/// <summary>A model zip in ML.NET's own format, with one entry more, which ML.NET passes over.</summary>
internal sealed record ModelFile(ITransformer Model, DataViewSchema Inputs, CellReading Reading)
{
    private const int FormatVersion = 1;
    private const string Entry = "VarPro/Reading.json";

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    public static ModelFile Of(ITransformer model, ModelRecipe recipe, Table table) =>
        new(
            model,
            new TableView(table, recipe.Inputs).Schema,
            new CellReading(
                FormatVersion,
                recipe.Label.Name,
                recipe.Features.ToDictionary(column => column.Name, column => table.Formats[column.Sources[0]]),
                table.Missing,
                table.Layout.Header is null ? table.Layout.Names : null,
                recipe.Features[0].SparseIndices
            )
        );

    public static ModelFile Load(MLContext ml, string path)
    {
        if (!File.Exists(path))
            throw new VarProException($"There is no model file '{path}'. Check the path.");
        try
        {
            ITransformer model = ml.Model.Load(path, out DataViewSchema? inputs);
            using ZipArchive zip = ZipFile.OpenRead(path);
            using Stream? entry = zip.GetEntry(Entry)?.Open();
            CellReading reading = entry is null ? Inferred(model, inputs!) : JsonSerializer.Deserialize<CellReading>(entry, Json)!;
            return reading.FormatVersion <= FormatVersion && model.GetOutputSchema(inputs).GetColumnOrNull("Score") is not null
                ? new ModelFile(model, inputs, reading)
                : throw new VarProException(
                    reading.FormatVersion > FormatVersion
                        ? Invariant(
                            $"'{path}' has format version {reading.FormatVersion}, and this release reads up to {FormatVersion}. Update varpro."
                        )
                        : $"'{path}' is a model that gives no Score. Use one from varpro train."
                );
        }
        catch (Exception error) when (error is not (VarProException or UnauthorizedAccessException))
        {
            throw new VarProException($"'{path}' is not a model from varpro train: {error.Message}", error);
        }
    }

    public void Save(MLContext ml, Stream stream)
    {
        using var image = new MemoryStream();
        ml.Model.Save(Model, Inputs, image);
        using (var zip = new ZipArchive(image, ZipArchiveMode.Update, leaveOpen: true))
        using (Stream entry = zip.CreateEntry(Entry).Open())
            JsonSerializer.Serialize(entry, Reading, Json);
        image.WriteTo(stream);
    }

    /// <summary>A model with no entry has its label first. Its text is still text, and the formats of the rest are guessed.</summary>
    private static CellReading Inferred(ITransformer model, DataViewSchema inputs)
    {
        IRowToRowMapper mapper = model.GetRowToRowMapper(inputs);
        return new CellReading(
            0,
            inputs[0].Name,
            mapper
                .GetDependencies(mapper.OutputSchema.Where(column => column is { Name: "Score", IsHidden: false }))
                .ToDictionary(
                    column => column.Name,
                    column => new ColumnFormat(column.Type is TextDataViewType ? ColumnKind.Text : ColumnKind.Number)
                ),
            null,
            null,
            null
        );
    }
}
