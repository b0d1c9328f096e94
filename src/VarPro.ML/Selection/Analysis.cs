using VarPro.ML.Evaluation;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>What a fit knows of its variables before it chooses among them.</summary>
/// <param name="Data">The data, without any variables that failed on validation rows.</param>
/// <param name="Importances">How surely each variable matters.</param>
/// <param name="Validation">The trees in folds; null if the fit ran out of time.</param>
internal sealed record Analysis(TrainingData Data, Importances Importances, CrossValidation? Validation)
{
    /// <summary>Null unless a guess about the rows had them read in two ways.</summary>
    public TwoReadings? Readings { get; init; }

    /// <summary>Null unless the rules are those of the user's fitted model.</summary>
    public ModelFigures? Model { get; init; }

    /// <summary>The usable variables that the user keeps whatever their score.</summary>
    public int[] AlwaysKept =>
        [.. Usable(Indices.Upto(Data.SetAside.Length)).Where(variable => Data.Layout.Variables[variable].IsAlwaysKept)];

    /// <summary>Those, and the variables with a clear effect.</summary>
    public int[] Clear => [.. AlwaysKept.Union(Usable(Importances.Above(VarProCutoff.UsualZ0)))];

    /// <summary>The training rows' target as it was scored, which may follow a long tail or hold external estimates.</summary>
    public Target Target => Data.HasValidationRows ? Data.Target.Like(Importances.Target) : Importances.Target;

    public IEnumerable<int> Usable(IEnumerable<int> variables) => variables.Where(variable => Data.SetAside[variable] is null);
}
