namespace VarPro.ML.Input;

internal enum TargetKind
{
    Label,
    Function,
    Class,
    Predictions,
    Trainer,
    CumulativeHazard,
    RestrictedMean,
    SurvivalProbability,
}
