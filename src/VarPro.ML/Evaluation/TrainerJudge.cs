using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Evaluation;

/// <summary>The rows of one fold.</summary>
/// <param name="Training">Those that the trainer learns from.</param>
/// <param name="HeldOut">Those that judge it.</param>
/// <param name="Blank">For each of those its label, weight and part, with no answer yet.</param>
/// <param name="Reduce">Fits what the selection would hand on if it kept some variables, and gives that for any rows.</param>
internal sealed record TrainerFold(
    StoredRows Training,
    StoredRows HeldOut,
    Answer[] Blank,
    Func<int[], Func<StoredRows, IDataView>> Reduce
);

/// <summary>The user's trainer. Its fits run one at a time: it may use threads of its own, and draw from its context's generator.</summary>
internal sealed class TrainerJudge(IEstimator<ITransformer> trainer, TrainerFold[] folds, string label, Grading grading, FitContext context)
    : IJudge
{
    public int Folds => folds.Length;

    public MetricScore? OfNone { get; private set; }

    /// <summary>Called with the number of fits so far, after each.</summary>
    public Action<int>? Fitted { get; init; }

    public int Fits { get; private set; }

    /// <summary>What it calls itself or else its type, or that of the last step of a chain.</summary>
    public static string NameOf(IEstimator<ITransformer> trainer)
    {
        Type type = trainer.GetType();
        if (trainer.ToString() is { } own && own != type.ToString())
            return own;
        bool isChain = type.IsGenericType && type.GetGenericTypeDefinition() == typeof(EstimatorChain<>);
        while (isChain && type.IsGenericType)
            type = type.GenericTypeArguments[0];
        return (isChain ? "pipeline ending in " : "") + type.Name.Split('`')[0].Replace("ModelParameters", "");
    }

    public MetricScore Score(int[][] sets)
    {
        if (grading.Metric.Evaluate is not null)
            return Pooled([.. sets.Select((set, fold) => InFold(fold, set, scored => Evaluate(StoredRows.Of(scored), folds[fold].Blank)))]);
        Answer[] AnswersOf(int[] set, int fold) =>
            InFold(fold, set, scored => new ScoredRows(scored, label, grading).Answers(folds[fold].Blank));
        Answer[] answers = [.. sets.SelectMany(AnswersOf)];
        OfNone ??= grading.OfNone(answers);
        return grading.Score(answers);
    }

    /// <summary>The user's function sees one model's rows at a time, so its value is the mean over the folds.</summary>
    private static MetricScore Pooled(MetricScore[] ofFolds)
    {
        double mean = ofFolds.Average(fold => fold.Merit);
        return new(mean, [.. ofFolds.SelectMany(fold => fold.LeftOut.Select(merit => mean + (merit - fold.Merit) / ofFolds.Length))]);
    }

    private MetricScore Evaluate(StoredRows scored, Answer[] rows)
    {
        if (scored.Count != rows.Length)
            throw new VarProException("Its model leaves out rows. Filter them before the selection.");
        double MeritOf(IDataView some) => grading.Sign * grading.Metric.Evaluate!(some);
        double Without(int part)
        {
            try
            {
                return MeritOf(scored.Among(Array.FindAll(Indices.Upto(rows.Length), row => rows[row].Part != part)));
            }
            catch (Exception error) when (error is ArgumentException or InvalidOperationException)
            {
                // ML.NET's evaluators throw so when the rest of the rows lack a class. The other parts still give the error.
                return double.NaN;
            }
        }
        return new(MeritOf(scored), [.. rows.Select(row => row.Part).Distinct().Order().Select(Without)]);
    }

    private T InFold<T>(int fold, int[] set, Func<IDataView, T> read)
    {
        context.Checkpoint();
        Func<StoredRows, IDataView> reduced = folds[fold].Reduce(set);
        IDataView training = reduced(folds[fold].Training);
        try
        {
            return read(trainer.Fit(training).Transform(reduced(folds[fold].HeldOut)));
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            throw new VarProException(
                Invariant($"The trainer ({NameOf(trainer)}) or its metric failed in fold {fold + 1} of {Folds}, ")
                    + Invariant($"on {folds[fold].Training.Count} rows and {set.Length} feature(s): ")
                    + ((error.GetBaseException() as VarProException)?.Said ?? error.GetBaseException().Message),
                error
            );
        }
        finally
        {
            Fits++;
            Fitted?.Invoke(Fits);
        }
    }
}
