namespace VarPro.ML.Importance;

internal sealed class DefaultStatistic(ForestScores forest, ChainScores chains, Standouts standouts, int outputs) : IStatistic
{
    public bool WasReleased(int variable) => forest.WasReleased(variable) || chains.WasReleased(variable);

    public double Importance(int variable, int output)
    {
        ReleaseEvidence e = chains.Evidence(variable, output);
        if (output == outputs)
            Lab.Dump?.Add(FormattableString.Invariant($"{variable} {e.Move:G5} {e.Gain:G5} {e.Z:G4} {forest.Agreement(variable, output):G4} {standouts.Z(variable, output):G4} {standouts.Excess(variable, output):G4} {standouts.RivalMove(variable):G5} {chains.FitZ:G4} {forest.Paper(variable, output):G4} {outputs}"));
        double mix = Math.Sqrt(Math.Max(0, (e.Move + e.Gain) / 2));
        return Math.Max(0, (0.8 * mix + 1.7 * forest.Agreement(variable, output)) / (1 + 0.3 * Math.Max(0, 5 - chains.FitZ))
            + 2 * Math.Clamp(standouts.Excess(variable, output) + 0.5, 0, 1.5) * Math.Exp(-0.03 * standouts.RivalMove(variable)));
    }

    public double StandardError(int variable) => 0;

    public double? PValue(int variable) => 1;
}
