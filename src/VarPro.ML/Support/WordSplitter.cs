using Microsoft.ML;

namespace VarPro.ML.Support;

/// <summary>Cuts text into words with ML.NET's own transforms, which ignore case, accents and punctuation. One per thread.</summary>
internal sealed class WordSplitter
{
    private readonly Func<Cell, Cell> _split;

    public WordSplitter()
    {
        var ml = new MLContext(0);
        ITransformer words = ml
            .Transforms.Text.NormalizeText(nameof(Cell.Text), keepPunctuations: false)
            .Append(ml.Transforms.Text.TokenizeIntoWords(nameof(Cell.Words), nameof(Cell.Text), [' ', '\t', '\r', '\n']))
            .Fit(ml.Data.LoadFromEnumerable<Cell>([]));
        _split = ml.Model.CreatePredictionEngine<Cell, Cell>(words).Predict;
    }

    public IEnumerable<string> DistinctWords(string? text) =>
        text is null ? [] : (_split(new Cell { Text = text }).Words ?? []).SelectMany(WithPieces).Distinct();

    private static IEnumerable<string> WithPieces(string token) =>
        token.All(char.IsAscii) ? [token] : UnspacedText.Pieces(token).Prepend(token);

    private sealed class Cell
    {
        public string Text { get; set; } = "";

        public string[]? Words { get; set; }
    }
}
