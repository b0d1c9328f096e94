using System.Text.RegularExpressions;
using VarPro.ML.Data;

namespace VarPro.ML.Reading;

/// <summary>A numeric slot in quantile bins, a byte a row.</summary>
internal sealed partial class NumberBuilder : ColumnBuilder
{
    private readonly NumberBlock _block;
    private readonly int _slot;
    private readonly BinScale _scale;

    // Null once the column cannot be an id.
    private HashSet<double>? _integersSeen;

    private NumberBuilder(int variable, string name, NumberBlock sample, int slot, bool isWhole, BlockScratch scratch)
        : base(variable)
    {
        (_block, _slot) = (sample, slot);
        Span<double> values = scratch.Values.AsSpan(0, sample.Rows);
        sample.Gather(slot, values);
        if (AreDistinctIntegers(values) && IdentifierName().IsMatch(name))
            _integersSeen = [];
        _scale = BinScale.Quantiles(name, values, isWhole);
    }

    public override FeatureStatus? Suspicion => _integersSeen is null ? null : FeatureStatus.Identifier;

    /// <summary>Storage follows the values and never the caller's buffers, so dense and sparse input give the same result.</summary>
    public static ColumnBuilder For(
        int variable,
        string name,
        NumberBlock sample,
        int slot,
        bool mayBeSparse,
        bool isWhole,
        BlockScratch scratch
    ) =>
        mayBeSparse && sample.GatherFilled(slot, scratch.Rows, scratch.Values) is var filled && 10 * filled < sample.Rows
            ? new SparseBuilder(variable, name, sample, slot, scratch.Values.AsSpan(0, filled))
            : new NumberBuilder(variable, name, sample, slot, isWhole, scratch);

    public override void Append(int firstRow, BlockScratch scratch)
    {
        _block.Gather(_slot, scratch.Values);
        for (int row = 0; row < _block.Rows && _integersSeen is not null; row++)
            _integersSeen = _integersSeen.Add(scratch.Values[row]) ? _integersSeen : null;
        _scale.BinAll(scratch.Values, Bins.AsSpan(firstRow, _block.Rows));
    }

    public override BinnedColumn Finish() => BinnedColumn.Dense(_scale, Bins);

    private static bool AreDistinctIntegers(ReadOnlySpan<double> values)
    {
        HashSet<double>? seen = null;
        foreach (double value in values)
        {
            if (value != Math.Floor(value) || !(seen ??= []).Add(value))
                return false;
        }
        return values.Length >= LevelBuilder.FewestRowsToJudge;
    }

    // Distinct integers alone could be prices, so the name must say it too.
    [GeneratedRegex(@"(^|[\W_])(?i:p?id|index|row|rownames?|row[\W_]?(id|no|num|number))$|[a-z](Id|ID)$|^(?i:unnamed\b.*|id[\W_].*)$")]
    private static partial Regex IdentifierName();
}
