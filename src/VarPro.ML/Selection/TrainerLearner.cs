using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>The user's trainer. Its fits run one at a time: it may use threads of its own, and draw from its context's generator.</summary>
internal sealed class TrainerLearner(TrainingData data, ColumnRoles roles, BoundMetric metric) : ILearner
{
    private readonly IEstimator<ITransformer> _trainer = roles.Options.Trainer!;
    private readonly Fold[] _folds = metric.Folds.Each;
    private readonly TrainerInput?[] _inputs = new TrainerInput?[metric.Folds.Each.Length];
    private string? _label;

    public int Fits { get; private set; }

    /// <summary>
    /// Whether one more set would stay within the most fits that the user allows, and leave those that a comparison needs.
    /// </summary>
    public bool HasFitsLeft => Fits + (roles.Options.Without is null ? 1 : 2) * _folds.Length <= roles.Options.MaximumTrainerFits;

    /// <summary>Why it first failed on a set; null if it never has.</summary>
    public VarProException? Failure { get; private set; }

    /// <summary>What it calls itself or else its type, or that of the last step of a chain.</summary>
    public string Name
    {
        get
        {
            Type type = _trainer.GetType();
            if (_trainer.ToString() is { } text && text != type.ToString())
                return text;
            bool isChain = type.IsGenericType && type.GetGenericTypeDefinition() == typeof(EstimatorChain<>);
            while (isChain && type.IsGenericType)
                type = type.GenericTypeArguments[0];
            return (isChain ? "pipeline ending in " : "") + type.Name.Split('`')[0].Replace("ModelParameters", "");
        }
    }

    /// <summary>A trainer that works on all the features can still fail on a few, as SDCA does. Such a set does not serve it.</summary>
    public Predictions[] Predict(int[][] sets, FitContext context)
    {
        try
        {
            return [.. sets.Select((set, fold) => InFold(fold, set, context))];
        }
        catch (VarProException error)
        {
            Failure ??= error;
            return [];
        }
    }

    private Predictions InFold(int fold, int[] set, FitContext context)
    {
        context.Checkpoint();
        TrainerInput input = _inputs[fold] ??= new TrainerInput(data, roles, _folds[fold], context);
        (IDataView training, IDataView heldOut) = input.Keeping(set);
        try
        {
            ITransformer model = _trainer.Fit(training);
            _label ??= LearnedLabel.Of(model, heldOut, roles.Label);
            return new ScoredRows(model.Transform(heldOut), _label, metric.Metric, metric.Folds.Target, _folds[fold].HeldOut).Read();
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            throw new VarProException(
                Invariant($"The trainer ({Name}) failed in fold {fold + 1} of {_folds.Length}, ")
                    + Invariant($"on {_folds[fold].Growing.Length} rows and {set.Length} feature(s): ")
                    + ((error.GetBaseException() as VarProException)?.Said ?? error.GetBaseException().Message),
                error
            );
        }
        finally
        {
            context.Advance(++Fits / (double)roles.Options.MaximumTrainerFits);
        }
    }
}
