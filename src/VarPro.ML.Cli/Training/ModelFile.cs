using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>How the cells of the training file were read, and from version 2 any threshold.</summary>
internal sealed record ModelReading : CellReading
{
    public ModelReading() { }

    [System.Diagnostics.CodeAnalysis.SetsRequiredMembers]
    public ModelReading(CellReading cells)
        : base(cells) { }

    [JsonRequired, JsonPropertyOrder(-1)]
    public int FormatVersion { get; init; }

    /// <summary>Of two classes, the rarer and the probability from which it is predicted.</summary>
    public Threshold? Threshold { get; init; }
}

/// <summary>A model zip in ML.NET's own format, with one entry more, which ML.NET passes over.</summary>
internal sealed record ModelFile(ITransformer Model, DataViewSchema Inputs, ModelReading Reading)
{
    private const int FormatVersion = 3;
    private const string Entry = "VarPro/Reading.json";

    public static ModelFile Of(TrainedModel trained, Table table)
    {
        Encoding encoding = trained.Recipe.Encoding;
        var cells = CellReading.Of(new TableView(table, encoding.Features), encoding.Label.Name);
        var reading = new ModelReading(cells) { FormatVersion = FormatVersion, Threshold = trained.Threshold };
        return new(trained.Model, new TableView(table, encoding.Inputs).Schema, reading);
    }

    public static ModelFile Load(string path)
    {
        if (!File.Exists(path))
            throw new VarProException($"There is no model file '{path}'. Check the path.");
        byte[] image = File.ReadAllBytes(path);
        try
        {
            using var zip = new ZipArchive(new MemoryStream(image));
            CheckWhole(image, path);
            (ITransformer model, DataViewSchema? inputs) = ModelImage.Load(image);
            using Stream? entry = zip.GetEntry(Entry)?.Open();
            ModelReading reading = entry is null
                ? Inferred(model, inputs!)
                : JsonSerializer.Deserialize<ModelReading>(entry, CellReading.Json)!;
            return reading.FormatVersion <= FormatVersion && model.GetOutputSchema(inputs).GetColumnOrNull("Score") is not null
                ? new ModelFile(model, inputs!, reading)
                : throw new VarProException(
                    reading.FormatVersion > FormatVersion
                        ? Invariant(
                            $"'{path}' has format version {reading.FormatVersion}, and this release reads up to {FormatVersion}. Update varpro."
                        )
                        : $"'{path}' is a model that gives no Score. Use one from varpro train."
                );
        }
        catch (Exception error) when (error is not (VarProException or OutOfMemoryException))
        {
            throw new VarProException($"'{path}' is not a model from varpro train: {error.Message}", error);
        }
    }

    public void Save(Stream stream)
    {
        using var image = new MemoryStream();
        image.Write(ModelImage.Of(Model, Inputs));
        using (var zip = new ZipArchive(image, ZipArchiveMode.Update, leaveOpen: true))
        using (Stream entry = zip.CreateEntry(Entry).Open())
            JsonSerializer.Serialize(entry, Reading, CellReading.Json);
        image.WriteTo(stream);
    }

    /// <summary>The names of the classes in Score; none for numbers.</summary>
    public string[] Classes()
    {
        DataViewSchema.Column score = Model.GetOutputSchema(Inputs)["Score"];
        VBuffer<ReadOnlyMemory<char>> names = default;
        if (score.HasSlotNames())
            score.GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    /// <summary>By input column, the categories that training saw. The model's own dictionaries hold them.</summary>
    public ILookup<string, string> Categories()
    {
        List<(string Column, string Level)> seen = [];
        DataViewSchema schema = Inputs;
        foreach (ITransformer step in Chains.Flatten(Model))
        {
            IRowToRowMapper? mapper = step is ValueToKeyMappingTransformer ? step.GetRowToRowMapper(schema) : null;
            foreach (
                DataViewSchema.Column key in mapper?.OutputSchema.Where(column => column is { IsHidden: false, Type: KeyDataViewType })
                    ?? []
            )
            {
                if (mapper!.GetDependencies([key]).ToArray() is not [{ Type: TextDataViewType } source])
                    continue;
                VBuffer<ReadOnlyMemory<char>> levels = default;
                key.GetKeyValues(ref levels);
                seen.AddRange(levels.DenseValues().Select(level => (source.Name, level.ToString())));
            }
            schema = step.GetOutputSchema(schema);
        }
        return seen.ToLookup(each => each.Column, each => each.Level);
    }

    /// <summary>
    /// ML.NET compares no checksum. A damaged list of entries could also hide ours, and the model would pass for an older one.
    /// </summary>
    private static void CheckWhole(byte[] image, string path)
    {
        using var zip = new Zip(new MemoryStream(image), path);
        Array.ForEach(zip.Entries, entry => zip.Unpack(entry, Stream.Null));
        if (
            image.AsSpan().IndexOf(System.Text.Encoding.ASCII.GetBytes(Entry)) >= 0
            && !Array.Exists(zip.Entries, entry => entry.FullName == Entry)
        )
        {
            throw new VarProException($"The list of entries in '{path}' is damaged. Download or save it again.");
        }
    }

    /// <summary>A model with no entry has its label first. Its text is still text, and the formats of the rest are guessed.</summary>
    private static ModelReading Inferred(ITransformer model, DataViewSchema inputs)
    {
        IRowToRowMapper mapper = model.GetRowToRowMapper(inputs);
        DataViewSchema.Column[] read = [.. mapper.GetDependencies([mapper.OutputSchema["Score"]])];
        static ColumnFormat FormatOf(DataViewSchema.Column input) =>
            new(input.Type is TextDataViewType ? ColumnKind.Text : ColumnKind.Number);
        return new ModelReading { Label = inputs[0].Name, Features = read.ToDictionary(column => column.Name, FormatOf) };
    }
}
