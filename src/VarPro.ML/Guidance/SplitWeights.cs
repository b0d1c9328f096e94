using VarPro.ML.Data;
using VarPro.ML.Reading;
using VarPro.ML.Running;
using VarPro.ML.Trees;

namespace VarPro.ML.Guidance;

/// <summary>How often each column is tried at a node.</summary>
/// <param name="ByColumn">One weight for each of the table's own columns.</param>
/// <param name="Leftovers">Columns that clearly matter but lose every contest to stronger ones. Each gets trees of its own.</param>
internal sealed record SplitWeights(double[] ByColumn, int[] Leftovers)
{
    private const int MostLassoOutputs = 12,
        MostLassoTerms = 2000,
        MostLeftovers = 32;
    private const double Floor = 0.02;

    public ColumnSampler Sampler { get; } = new(ByColumn);

    public static SplitWeights For(
        VarProOptions options,
        InputVariable[] variables,
        LassoTerm[] terms,
        float[][] outputs,
        Workshop workshop
    )
    {
        BinnedTable table = workshop.Table;
        if (options.SplitWeights is { } given)
            return new SplitWeights(Scaled(table.ShareAmongColumns(variable => given.GetValueOrDefault(variables[variable].Name))), []);
        if (!options.UseGuidance || table.OwnColumns == 1)
            return new SplitWeights([.. Enumerable.Repeat(1.0, table.OwnColumns)], []);

        double[] lasso = Scaled(Lasso(terms, outputs, workshop));
        var trees = new GuidanceTrees(workshop, outputs);
        if (options.Method == VarProMethod.Paper)
        {
            // Few candidates give a redundant column its turn, which a third of a wide table would not.
            double[] counts = AboveTypical(
                trees.Shallow(trees: 300, depth: 4, Math.Min(table.OwnColumns / 3.0, Math.Max(12, table.OwnColumns / 12.0))).Counts,
                margin: 1.15
            );
            return new SplitWeights(WithFloor([.. lasso.Select((weight, column) => weight * weight + counts[column])]), []);
        }

        double[] shallow = Scaled(trees.Shallow(trees: 40, depth: 3, table.OwnColumns / 3.0).Gains);
        (double[] gains, float[][] residuals) = trees.Boosted();
        double[] boosted = AboveTypical(gains);
        double[] weights = WithFloor([
            .. lasso.Select((weight, column) => weight + shallow[column] * shallow[column] + Math.Sqrt(boosted[column])),
        ]);

        // Noise passes this bound in about one table of a hundred, allowing for some twenty distinct cuts a column.
        double bound =
            2 * Math.Log(2000.0 * table.OwnColumns * outputs.Length) + 2 * (Math.Min(outputs.Length, NodeResponse.MaxOutputs) - 1);
        double[] left = trees.GainsAlone(residuals);
        return new SplitWeights(weights, [.. Indices.Descending(left).TakeWhile(column => left[column] > bound).Take(MostLeftovers)]);
    }

    public static void CheckNames(IReadOnlyDictionary<string, double>? given, InputVariable[] variables)
    {
        HashSet<string> names = given is null ? [] : [.. variables.Select(variable => variable.Name)];
        foreach (string name in given?.Keys.Where(name => !names.Contains(name)) ?? [])
            throw new VarProException($"There is a split weight for '{name}', which is not a feature. {NameHints.For(name, names)}");
    }

    /// <summary>The root sum of squares of each column's coefficients, over its terms and the outputs.</summary>
    private static double[] Lasso(LassoTerm[] terms, float[][] outputs, Workshop workshop)
    {
        (BinnedTable table, FitContext context) = (workshop.Table, workshop.Context);
        context.BeginStage("Guiding: lasso");
        var squares = new double[table.OwnColumns];
        int count = terms.Length == 0 ? 0 : Math.Min(outputs.Length, MostLassoOutputs);
        for (int done = 0; done < count; done++)
        {
            float[] output = outputs[done * outputs.Length / count];
            LassoTerm[] screened =
                terms.Length <= MostLassoTerms
                    ? terms
                    : [.. Indices.Descending(Trends.Quick(table, terms, output, context)).Take(MostLassoTerms).Select(term => terms[term])];
            double[] coefficients = CrossValidatedLasso.Fit(table, screened, output, context, share =>
                context.Advance((done + share) / count)
            );
            for (int term = 0; term < screened.Length; term++)
                squares[screened[term].Column] += coefficients[term] * coefficients[term];
        }
        return Array.ConvertAll(squares, Math.Sqrt);
    }

    private static double[] Scaled(double[] values) =>
        values.Max() is > 0 and var largest ? Array.ConvertAll(values, value => value / largest) : values;

    /// <summary>What each value has beyond a multiple of the median, which is taken to be noise, scaled to a largest of 1.</summary>
    private static double[] AboveTypical(double[] values, double margin = 1)
    {
        double typical = margin * Indices.Median(values);
        return Scaled(Array.ConvertAll(values, value => Math.Max(0, value - typical)));
    }

    /// <summary>Every column keeps a small chance, so that guidance alone never rules one out.</summary>
    private static double[] WithFloor(double[] weights)
    {
        double floor = Math.Max(Floor * weights.Average(), 1e-12);
        return Array.ConvertAll(weights, weight => weight + floor);
    }
}
