using VarPro.ML.Data;

namespace VarPro.ML.Explaining;

/// <summary>An input column.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Hidden">How many earlier columns had the same name.</param>
/// <param name="Width">Its slots; 0 for a scalar.</param>
/// <param name="IsLevel">Whether it holds text or keys.</param>
internal sealed record ModelSource(string Name, int Hidden, int Width, bool IsLevel);

/// <summary>A binned column: edges for numbers, or levels.</summary>
internal sealed record ModelColumn(ColumnOrigin Origin, double[] Edges, string[]? Levels);

/// <summary>One output, and the way from standardised values back to its own units.</summary>
internal sealed record ModelOutput(string Name, double Mean, double Scale);

/// <summary>One released boosting round.</summary>
/// <param name="Columns">By split, its column.</param>
/// <param name="LeftBins">By split, four words of bits for the bins that go left.</param>
/// <param name="Children">By split, right and then left: a later split, or the complement of a leaf.</param>
/// <param name="Values">By leaf, then output, its step.</param>
/// <param name="PairStart">By leaf, where its pairs start; and then their number.</param>
/// <param name="PairFeature">By pair, a feature that the leaf's rule mentions.</param>
/// <param name="Effects">By pair, then output, how much of the step is lost when the feature is released.</param>
internal sealed record ModelTree(
    int[] Columns,
    ulong[] LeftBins,
    int[] Children,
    float[] Values,
    int[] PairStart,
    int[] PairFeature,
    float[] Effects
);

/// <summary>All that is needed to explain a row, as plain data with no training row in it. Its members are a stored format.</summary>
/// <param name="Features">The features' names.</param>
/// <param name="Outputs">The outputs.</param>
/// <param name="HasClasses">Whether they are the probabilities of classes.</param>
/// <param name="OtherClass">Of two classes, the one that is not the output.</param>
/// <param name="Sources">The input columns.</param>
/// <param name="Columns">The binned columns.</param>
/// <param name="Folds">By fold, its trees.</param>
/// <param name="Familiarity">What the training rows were like.</param>
internal sealed record ExplanationModel(
    string[] Features,
    ModelOutput[] Outputs,
    bool HasClasses,
    string? OtherClass,
    ModelSource[] Sources,
    ModelColumn[] Columns,
    ModelTree[][] Folds,
    Familiarity Familiarity
);
