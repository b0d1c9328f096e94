using VarPro.ML.Input;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>
/// Repeats the whole selection on 63% of the training rows' units, drawn without replacement: a row that was drawn twice would sit on
/// both sides of a split. Validation rows stay as they are.
/// </summary>
internal sealed class Resamples(TrainingData data, VarProOptions options, FitContext context)
{
    private string? _failure;

    /// <summary>The names that each finished run kept.</summary>
    public List<HashSet<string>> Runs { get; } = [];

    /// <summary>Null if every run was finished.</summary>
    public string? Warning =>
        Runs.Count == options.Resamples
            ? null
            : Invariant($"Only {Runs.Count} of the {options.Resamples} resamples were finished. ")
                + (_failure is null ? "The time limit stopped the rest." : $"The first that failed said: {_failure}");

    public void Run(Func<TrainingData, FitContext, IEnumerable<string>> select)
    {
        if (options.Resamples == 0)
            return;
        context.BeginStage("Selecting on resamples");
        var splits = RowSplits.Subsamples(data.Table.Units, options.Resamples, perRing: 1, RandomStream.Resamples, context);
        for (int run = 0; run < splits.Count; run++)
        {
            context.Checkpoint();
            FitContext inner = context.Inner((int)context.Random(RandomStream.Resamples, ~run).NextBits());
            int[] rows = Array.FindAll(Indices.Upto(data.Input.Count), row => row >= data.Table.Rows || splits.IsGrowing(run, row));
            try
            {
                Runs.Add([.. select(TrainingData.Of(data.Input.Among(rows), options, inner), inner)]);
            }
            catch (VarProException error)
            {
                // Fewer rows can lack a rare class or enough groups, which is no reason to lose the selection itself.
                _failure ??= error.Message;
            }
            context.Advance((run + 1.0) / splits.Count);
        }
    }
}
