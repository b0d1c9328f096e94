namespace VarPro.ML.Data;

/// <summary>A column of categories with too many levels for a byte.</summary>
/// <param name="Variable">The variable that it belongs to.</param>
/// <param name="Name">Its name.</param>
/// <param name="LevelOfRow">Each row's level, from 1; 0 is missing.</param>
/// <param name="Levels">The number of levels.</param>
internal sealed record ManyLevels(int Variable, string Name, int[] LevelOfRow, int Levels);

/// <summary>The features as they were read.</summary>
/// <param name="Own">The columns that vary, each with its variable.</param>
/// <param name="ManyLevels">The columns that must be encoded before trees can split them.</param>
/// <param name="Derived">The columns that serve only rules that the user gave.</param>
/// <param name="SetAside">For each variable, why it cannot be scored; null if it can.</param>
/// <param name="Weights">Row weights with mean 1.</param>
/// <param name="Units">The independent units.</param>
internal sealed record InputColumns(
    (int Variable, BinnedColumn Column)[] Own,
    ManyLevels[] ManyLevels,
    (int Variable, BinnedColumn Column)[] Derived,
    FeatureStatus?[] SetAside,
    float[] Weights,
    RowUnits Units
)
{
    public BinnedTable ToTable(IEnumerable<(int Variable, BinnedColumn Column)> encoded)
    {
        (int Variable, BinnedColumn Column)[] all = [.. Own, .. encoded, .. Derived];
        return new BinnedTable(
            Weights.Length,
            Array.ConvertAll(all, each => each.Column),
            Array.ConvertAll(all, each => each.Variable),
            SetAside.Length
        )
        {
            OwnColumns = all.Length - Derived.Length,
            Weights = Weights,
            Units = Units,
        };
    }
}
