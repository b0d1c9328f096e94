using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>
/// The paper's two parts, as the user gave them: rules grow on the training rows, and are released on the validation rows.
/// </summary>
internal static class ValidationRows
{
    // A smaller share of copies hardly moves a figure.
    private const double FewCopies = 0.05;

    /// <summary>Leaves out validation rows of a class that training lacks, and refuses too few of either kind, or copies.</summary>
    public static InputRows Checked(InputRows input, Deadline deadline, List<Message> warnings)
    {
        (int training, Labels labels) = (input.Training, input.Labels);
        HashSet<int> known = [.. labels.LevelOfRow.Take(training)];
        ILookup<bool, int> byKnown = Enumerable
            .Range(training, input.Count - training)
            .ToLookup(row => labels.Task != VarProTask.Classification || known.Contains(labels.LevelOfRow[row]));
        string[] unknown = [.. byKnown[false].Select(row => labels.Levels[labels.LevelOfRow[row]]).Distinct()];
        string ofUnknown = Invariant($"{byKnown[false].Count()} validation rows have a class of '{labels.Column}' that no training row has")
            + $" ({DisplayText.List(unknown)}), and were left out.";
        int[] usable = [.. byKnown[true]];
        if (usable.Length < TargetRows.FewestRows && deadline.IsPast(TableReader.ShareOfTime))
        {
            warnings.Add("The time limit left no time to read the validation rows, so they were not used.");
            return input.Among(Indices.Upto(training));
        }
        if (Math.Min(training, usable.Length) < TargetRows.FewestRows)
        {
            throw new VarProException(
                Invariant($"{training} training rows and {usable.Length} validation rows have a usable value for '{labels.Column}', ")
                    + Invariant($"and each needs at least {TargetRows.FewestRows}. Add rows, or check the column.")
                    + (unknown.Length > 0 ? $" {ofUnknown}" : "")
            );
        }
        Labels usableLabels = labels.Among(usable);
        if (usableLabels.LevelOfRow.Distinct().Count() == 1 && usableLabels.Values.Distinct().Count() <= 1)
        {
            throw new VarProException(
                $"The label '{labels.Column}' is the same in every validation row, so they cannot judge a feature. "
                    + "Use rows where it varies."
            );
        }
        warnings.AddRange(unknown.Length > 0 ? [ofUnknown] : []);
        return RefusingCopies(input.Among([.. Indices.Upto(training), .. usable]));
    }

    /// <summary>The problem of the training rows and the validation rows together.</summary>
    public static Problem ProblemOf(TrainingData data, VarProOptions options, FitContext context)
    {
        InputRows all = data.Input;
        int[] validation = Indices.Upto(all.Count)[data.Table.Rows..];
        RowUnits units = data.Table.Units.FollowedBy(UnitFinder.OfValidation(all.Keys.Among(validation), validation.Length));

        // A long tail gives a category a second column, and both tables must have the same columns.
        Target target = TargetBuilder.Build(all.Labels, all.Columns.Weights, options, context.Inner(context.Seed));
        target = target with { HasLongTail = data.Target.HasLongTail };
        BinnedTable table = all.ToTable(units, target, context);
        return data.ProblemOf(table, target, options, context) with { Training = (data.Table, data.Target) };
    }

    /// <summary>The data with some failing variables set aside; null if they must all be kept.</summary>
    public static TrainingData? Without(int[] failing, TrainingData data, VarProOptions options, FitContext context)
    {
        InputVariable[] variables = data.Layout.Variables;
        string Names(IEnumerable<int> some) => DisplayText.List([.. some.Select(variable => variables[variable].Name)]);
        int[] dropped = Array.FindAll(failing, variable => !variables[variable].IsAlwaysKept);
        if (dropped.Length < failing.Length)
            context.Warnings.Add($"Kept as you asked, though it fails on the validation rows: {Names(failing.Except(dropped))}.");
        if (dropped.Length == data.Table.UsableVariables)
        {
            throw new VarProException(
                $"Every usable feature predicts in the training rows and fails in the validation rows: {Names(dropped)}. "
                    + "Check that both have the same label, and the same units."
            );
        }
        InputRows rest = data.Input with { Columns = data.Input.Columns.SettingAside(dropped, FeatureStatus.FailsValidation) };
        return dropped.Length == 0 ? null : TrainingData.Of(rest, options, context.Inner(context.Seed));
    }

    /// <summary>Null if no variable failed.</summary>
    public static string? Warning(TrainingData data)
    {
        string[] names =
        [
            .. data
                .Layout.Variables.Where((_, variable) => data.SetAside[variable] == FeatureStatus.FailsValidation)
                .Select(feature => feature.Name),
        ];
        return names.Length == 0
            ? null
            : $"Dropped, as it predicts in the training rows and fails in the validation rows: {DisplayText.List(names)}. "
                + "It may leak the label, have changed its meaning, or not vary there. The others were selected again without it.";
    }

    /// <summary>Where the columns have few values, rows are equal by chance. The training rows show how often.</summary>
    private static InputRows RefusingCopies(InputRows input)
    {
        (int training, Labels labels, int width) = (input.Training, input.Labels, input.Labels.ValueNames.Length);
        (ulong, int, double)[] rows =
        [
            .. RepeatedRows.Hashes(input.Columns)
                .Select((hash, row) => (hash, labels.LevelOfRow[row], width == 0 ? 0 : labels.Values[row * width])),
        ];
        ILookup<(ulong, int, double), bool> known = rows.Take(training).ToLookup(row => row, _ => true);
        double chance = 1 - known.Count(same => same.Count() == 1) / (double)training;
        (int copies, int count) = (rows.Skip(training).Count(known.Contains), input.Count - training);

        // New rows may also hold more of the common kinds than the old ones did.
        double spread = chance * (1 - chance);
        return copies <= count * (chance + FewCopies + spread + 3 * Math.Sqrt(spread / Math.Min(count, training)))
            ? input
            : throw new VarProException(
                Invariant($"{copies} of the {count} validation rows repeat a training row, with the same features and the same ")
                    + $"'{labels.Column}'. Noise would look useful on them. Take them out of the training rows, or use other rows."
            );
    }
}
