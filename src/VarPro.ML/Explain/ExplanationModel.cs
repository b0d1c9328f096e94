using VarPro.ML.Importance;
using VarPro.ML.Input;

namespace VarPro.ML.Explain;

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
    ReleasedTree[][] Folds,
    Familiarity Familiarity
);
