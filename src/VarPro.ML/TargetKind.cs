namespace VarPro.ML;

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
