using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Input;

/// <summary>Turns the labels that were read into outputs, and refuses those that nothing can be learned from.</summary>
internal static class TargetBuilder
{
    private const int FewestRowsInClass = 5,
        MostValuesLikeClasses = 10;

    // A smaller loss of skill does not count as one.
    private const double LongTail = 0.005;

    public static Target Build(Labels labels, float[] weights, VarProOptions options, FitContext context) =>
        labels.Task switch
        {
            VarProTask.Classification => Classes(labels, weights, options, context),
            VarProTask.Survival => SurvivalTarget.Build(labels, weights, options, context.Warnings),
            _ => Numbers(labels, weights, options, context),
        };

    private static Target Numbers(Labels labels, float[] weights, VarProOptions options, FitContext context)
    {
        int width = labels.ValueNames.Length;
        var (winsorized, plain) = (new Output[width], new Output[width]);
        using VectorPool.Loan loan = context.Vectors.Borrow(labels.Count);
        double[] values = loan.Doubles();
        double[] bounded = loan.Doubles();
        float[] weighted = loan.Singles();
        for (int output = 0; output < width; output++)
        {
            for (int row = 0; row < values.Length; row++)
                values[row] = labels.Values[row * width + output];
            if (labels.Queries.Count > 0)
                CentreInQueries(values, RowUnits.Of(labels.Queries), weights, labels.ValueNames[output]);
            plain[output] = Output.Standardised(values, weights);
            if (plain[output].Scale == 0)
            {
                throw new VarProException(
                    Invariant($"The target from '{labels.ValueNames[output]}' is {values[0]} in every row, so no feature can explain it. ")
                        + "Use a column that varies."
                );
            }

            winsorized[output] = Output.Winsorized(values, weights, bounded);
        }
        if (
            options is { Task: VarProTask.Auto, Target.Kind: TargetKind.Label, QueryColumnName: null }
            && width == 1
            && Array.TrueForAll(values, value => value == Math.Floor(value))
            && values.Distinct().Take(MostValuesLikeClasses + 1).Count() is > 2 and <= MostValuesLikeClasses and var distinct
        )
        {
            context.Warnings.Add(
                Invariant($"The label '{labels.Column}' has only {distinct} distinct whole numbers, and was read as a quantity. ")
                    + "If they are classes, " + OptionHints.Classification + "."
            );
        }

        // Beside huge outliers the other labels would round to zero in single precision.
        double[] scales = [.. winsorized.Zip(plain, (clipped, given) => Math.Max(1e-15, clipped.Scale / given.Scale))];
        return new Target(VarProTask.Regression, labels.ValueNames, Array.ConvertAll(winsorized, output => output.Values), plain)
        {
            WinsorizedScales = scales,
            HasLongTail = Indices
                .Upto(width)
                .Any(output => Lost(Kernels.Times(winsorized[output].Values, weights, weighted), plain[output], scales[output]) > LongTail),
        };
    }

    /// <summary>The share of a label's variance that even a perfect model of its winsorized form would miss.</summary>
    private static double Lost(float[] weighted, Output plain, double scale) =>
        1 + scale * (scale - 2 * Kernels.Dot(weighted, plain.Values) / weighted.Length);

    /// <summary>A ranker gains nothing from knowing which queries have the better rows.</summary>
    private static void CentreInQueries(double[] values, RowUnits queries, float[] weights, string name)
    {
        for (int query = 0; query < queries.Count; query++)
        {
            int[] rows = queries.Rows[queries.Start[query]..queries.Start[query + 1]];
            double first = values[rows[0]];
            double mean = rows.Sum(row => weights[row] * (values[row] - first)) / rows.Sum(row => (double)weights[row]);
            Array.ForEach(rows, row => values[row] = values[row] - first - mean);
        }
        if (Array.TrueForAll(values, value => value == 0))
        {
            throw new VarProException(
                $"The label '{name}' never differs within a query, so there is nothing to rank. Check the query column."
            );
        }
    }

    private static Target Classes(Labels labels, float[] weights, VarProOptions options, FitContext context)
    {
        if (labels.Levels.Count < 2)
        {
            throw new VarProException(
                $"The label '{labels.Column}' is '{labels.Levels[0]}' in every row, so no feature can explain it. Use a column that varies."
            );
        }

        string[] classes = [.. labels.Levels.Order(StringComparer.Ordinal)];
        if (options.Target.ClassName is { } wanted)
        {
            classes = classes.Contains(wanted)
                ? [wanted]
                : throw new VarProException($"The label '{labels.Column}' has no class '{wanted}'. {NameHints.For(wanted, classes)}");
        }
        var counts = new int[labels.Levels.Count];
        labels.LevelOfRow.ForEach(level => counts[level]++);
        if (classes.Length > 2 && 2 * classes.Length > labels.Count)
        {
            throw new VarProException(
                Invariant($"The label '{labels.Column}' has {classes.Length} classes in {labels.Count} rows. ")
                    + "If it is a quantity, " + OptionHints.Regression + "; else merge classes."
            );
        }

        string[] rare = [.. classes.Where(name => counts[labels.Levels.IndexOf(name)] < FewestRowsInClass)];
        if (rare.Length > 0)
        {
            context.Warnings.Add(
                Invariant(
                    $"The label '{labels.Column}' has fewer than {FewestRowsInClass} rows of {DisplayText.List(rare)}, too few to find the features of such a class. "
                ) + "Merge it or add rows."
            );
        }

        using VectorPool.Loan loan = context.Vectors.Borrow(labels.Count);
        double[] indicator = loan.Doubles();
        Output[] outputs = Array.ConvertAll(classes.Length == 2 ? classes[1..] : classes, name =>
        {
            for (int row = 0, level = labels.Levels.IndexOf(name); row < indicator.Length; row++)
                indicator[row] = labels.LevelOfRow[row] == level ? 1 : 0;
            return Output.Standardised(indicator, weights);
        });
        return new Target(VarProTask.Classification, classes, Array.ConvertAll(outputs, output => output.Values), outputs);
    }
}
