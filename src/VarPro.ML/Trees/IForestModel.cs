namespace VarPro.ML.Trees;

/// <summary>What a predicting forest splits on, and what its leaves hold.</summary>
internal interface IForestModel
{
    int Outputs { get; }

    /// <summary>The order in which a node must list its rows; null for any.</summary>
    int[]? RowOrder { get; }

    (float[][] Outputs, NodeRescorer? Rescore) SplitOn(Workspace workspace);

    void Summarise(ReadOnlySpan<int> rows, Span<double> values);
}
