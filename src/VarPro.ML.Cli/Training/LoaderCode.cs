using Microsoft.ML;
using Microsoft.ML.Data;
using static VarPro.ML.Cli.Training.CSharpText;

namespace VarPro.ML.Cli.Training;

/// <summary>The generated LoadData.</summary>
internal static class LoaderCode
{
    /// <summary>TextLoader loses cells and rows without a word, so it is offered only for a file that it reads as we did.</summary>
    public static bool SuitsTextLoader(Encoding encoding, Table table) =>
        table.IsPlainText
        && table.Profiles[encoding.Label.Sources[0]].Present == table.Rows
        && encoding.Inputs.All(column =>
            table.Profiles[column.Sources[0]].IsPlain
            && (
                column.Type is TextDataViewType
                    ? table.Profiles[column.Sources[0]].MissingWord is null
                    : table.Formats[column.Sources[0]] is { Kind: ColumnKind.Number, DecimalComma: false }
            )
        )
        && RowsByTextLoader(table) == table.Rows;

    public static string ForCopy(string cleanData) =>
        $$"""
                /// <summary>Loads the cleaned copy that was saved beside the model. TextLoader would misread the training file.</summary>
                public static IDataView LoadData(MLContext ml, string path = {{Literal(cleanData)}}) => ml.Data.LoadFromBinary(path);
            """;

    public static string ForText(Table table)
    {
        TextLoader.Options options = OptionsFor(table);
        return $$"""
                public static IDataView LoadData(MLContext ml, string path) => ml.Data.LoadFromTextFile<ModelInput>(path, new TextLoader.Options
                {
                    Separators = {{Literal(new string(options.Separators))}}.ToCharArray(),
                    HasHeader = {{(options.HasHeader ? "true" : "false")}},
                    AllowQuoting = {{(options.AllowQuoting ? "true" : "false")}},
                    ReadMultilines = {{(options.ReadMultilines ? "true" : "false")}},
                    MissingRealsAsNaNs = true,
                });
            """;
    }

    private static TextLoader.Options OptionsFor(Table table) =>
        new()
        {
            Columns = [new("first", DataKind.String, 0)],
            Separators = [table.Source.Dialect!.Separator],
            HasHeader = table.Layout.Header is not null,
            AllowQuoting = table.Source.Dialect.Quoting,
            ReadMultilines = table.Source.Dialect.Quoting,
        };

    /// <summary>It takes rows that start with # or // for comments, for one. Null if it fails.</summary>
    private static long? RowsByTextLoader(Table table)
    {
        try
        {
            var source = new Source(table.Source.File);
            return new MLContext(0).Data.CreateTextLoader(OptionsFor(table)).Load(source).GetColumn<string>("first").LongCount();
        }
        catch (Exception error) when (error is FormatException or InvalidOperationException or ArgumentException or EndOfStreamException)
        {
            return null;
        }
    }

    /// <summary>ML.NET's own source would take a star or a plus in the path for a pattern.</summary>
    private sealed class Source(InputFile file) : IMultiStreamSource
    {
        public int Count => 1;

        public string? GetPathOrNull(int index) => null;

        public Stream Open(int index) => file.Open();

        public TextReader OpenTextReader(int index) => new StreamReader(file.Open());
    }
}
