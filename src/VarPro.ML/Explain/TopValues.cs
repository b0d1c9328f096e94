using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Explain;

/// <summary>Finds the words of a text, or the levels of a large category, whose rows differ most clearly from the rest.</summary>
internal static class TopValues
{
    private const int Most = 12;
    private const int FewestRows = 5;

    // A category of no more levels is read more easily from its curve.
    private const int FewLevels = 20;

    // The chance that any is listed of a column that says nothing.
    private const double Level = 0.05;

    public static VarProEffectPoint[] Of(int variable, BinnedTable table, ManyLevels[] many, Target target)
    {
        IEnumerable<ManyLevels> columns = table
            .ColumnsOf(variable)
            .Select(column => table.Columns[column])
            .Where(column => column is { IsCategorical: true, OccupiedBins: > FewLevels, Origin.Part: null })
            .Select(column => ManyLevels.Of(variable, column))
            .Concat(many.Where(column => column.Variable == variable));
        return
        [
            .. columns
                .SelectMany(column => Clear(column, table, target))
                .OrderByDescending(tested => tested.Z)
                .Take(Most)
                .Select(tested => tested.Point),
        ];
    }

    /// <summary>Each term on the output that it moves most clearly, if chance would not give that.</summary>
    private static IEnumerable<(double Z, VarProEffectPoint Point)> Clear(ManyLevels column, BinnedTable table, Target target)
    {
        var rows = new int[column.Terms];
        for (int row = 0; row < table.Rows; row++)
        {
            foreach (int term in column.TermsOf(row))
                rows[term]++;
        }
        int[] terms = [.. column.Names.Keys.Where(term => rows[term] >= FewestRows && table.Rows - rows[term] >= FewestRows).Order()];
        double least = -Probabilities.NormalQuantile(Level / 2 / Math.Max(1, terms.Length) / target.Outputs);
        List<(int Term, double Z, VarProEffectPoint Point)> clear = [];
        for (int output = 0; output < target.Outputs; output++)
        {
            Output plain = target.Plain[output];
            OutputSums[] sums = LevelSums.OfAllRows(column, plain.Values, table.Weights).ByLevel;
            foreach (int term in terms)
            {
                // The output has mean 0 and variance 1. A term's own rows may vary more, as those of a rare class do.
                double weight = sums[term].Weight;
                double contrast = weight * (1 - weight / table.Rows);
                double squares = Math.Max(sums[term].SquaredTerms, sums[term].SquaredWeights);
                double error = Math.Sqrt(squares * (1 - weight / table.Rows)) / contrast;
                double effect = sums[term].Sum / contrast;
                if (Math.Abs(effect) <= least * error)
                    continue;
                double InUnits(double errors) => Math.Clamp(plain.Scale * (effect + errors * error), double.MinValue, double.MaxValue);
                var point = new VarProEffectPoint(target.NameOf(output), rows[term], InUnits(0))
                {
                    Category = column.Names[term],
                    Low = InUnits(-2),
                    High = InUnits(2),
                };
                clear.Add((term, Math.Abs(effect) / error, point));
            }
        }

        // Of several classes, the one that a term points to says more than those that it points away from.
        bool IsAway(VarProEffectPoint point) => target is { Task: VarProTask.Classification, Outputs: > 1 } && point.Effect < 0;
        return clear
            .OrderBy(tested => IsAway(tested.Point))
            .ThenByDescending(tested => tested.Z)
            .DistinctBy(tested => tested.Term)
            .Select(tested => (tested.Z, tested.Point));
    }
}
