namespace VarPro.ML.Targets;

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
