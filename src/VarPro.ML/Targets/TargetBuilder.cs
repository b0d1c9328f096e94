using VarPro.ML.Reading;
using VarPro.ML.Survival;
using static System.FormattableString;

namespace VarPro.ML.Targets;

/// <summary>Turns the labels that were read into outputs, and refuses those that nothing can be learned from.</summary>
internal static class TargetBuilder
{
    private const int FewestRowsInClass = 5,
        MostValuesLikeClasses = 10;

    public static Target Build(VarProTask task, TargetRows rows, float[] weights, ColumnRoles roles, List<string> warnings) =>
        task switch
        {
            VarProTask.Classification => Classes(rows, weights, roles, warnings),
            VarProTask.Survival => SurvivalTarget.Build(rows, weights, roles, warnings),
            _ => Numbers(rows, weights, roles, warnings),
        };

    private static Target Numbers(TargetRows rows, float[] weights, ColumnRoles roles, List<string> warnings)
    {
        int width = rows.OutputNames.Length;
        var (observed, plain) = (new float[width][], new Output[width]);
        var values = new double[rows.Count];
        for (int output = 0; output < width; output++)
        {
            for (int row = 0; row < values.Length; row++)
                values[row] = rows.Values[row * width + output];
            plain[output] = Output.Standardised(values, weights);
            if (plain[output].Scale == 0)
            {
                throw new VarProException(
                    Invariant($"The target from '{rows.OutputNames[output]}' is {values[0]} in every row, so no feature can explain it. ")
                        + "Use a column that varies."
                );
            }

            observed[output] = Output.Bounded(values, weights);
        }
        if (
            roles.Options is { Task: VarProTask.Auto, Target.Kind: TargetKind.Label }
            && width == 1
            && Array.TrueForAll(values, value => value == Math.Floor(value))
            && values.Distinct().Take(MostValuesLikeClasses + 1).Count() is > 2 and <= MostValuesLikeClasses and var distinct
        )
        {
            warnings.Add(
                Invariant($"The label '{roles.Label}' has only {distinct} distinct whole numbers, and was read as a quantity. ")
                    + "If they are classes, set the task to classification."
            );
        }
        return new Target(VarProTask.Regression, rows.OutputNames, observed, plain);
    }

    private static Target Classes(TargetRows rows, float[] weights, ColumnRoles roles, List<string> warnings)
    {
        if (rows.Levels.Count < 2)
        {
            throw new VarProException(
                $"The label '{roles.Label}' is '{rows.Levels[0]}' in every row, so no feature can explain it. Use a column that varies."
            );
        }

        string[] classes = [.. rows.Levels.Order(StringComparer.Ordinal)];
        if (roles.Options.Target.ClassName is { } wanted)
        {
            classes = classes.Contains(wanted)
                ? [wanted]
                : throw new VarProException($"The label '{roles.Label}' has no class '{wanted}'. {NameHints.For(wanted, classes)}");
        }
        var counts = new int[rows.Levels.Count];
        rows.LevelOfRow.ForEach(level => counts[level]++);
        if (classes.Length > 2 && 2 * classes.Length > rows.Count)
        {
            throw new VarProException(
                Invariant($"The label '{roles.Label}' has {classes.Length} classes in {rows.Count} rows. ")
                    + "If it is a quantity, set the task to regression; else merge classes."
            );
        }

        string[] rare = [.. classes.Where(name => counts[rows.Levels.IndexOf(name)] < FewestRowsInClass)];
        if (rare.Length > 0)
        {
            warnings.Add(
                Invariant(
                    $"The label '{roles.Label}' has fewer than {FewestRowsInClass} rows of {DisplayText.List(rare)}, too few to find the features of such a class. "
                ) + "Merge it or add rows."
            );
        }

        var indicator = new double[rows.Count];
        Output[] outputs = Array.ConvertAll(classes.Length == 2 ? classes[1..] : classes, name =>
        {
            for (int row = 0, level = rows.Levels.IndexOf(name); row < indicator.Length; row++)
                indicator[row] = rows.LevelOfRow[row] == level ? 1 : 0;
            return Output.Standardised(indicator, weights);
        });
        return new Target(VarProTask.Classification, classes, Array.ConvertAll(outputs, output => output.Values), outputs);
    }
}
