namespace VarPro.ML.Evaluation;

/// <summary>What the user's trainer and metric say of the set that is kept.</summary>
/// <param name="Set">The set, with its score and that of all.</param>
/// <param name="Grading">The metric.</param>
/// <param name="Trainer">The trainer's name; null for the fit's own models.</param>
/// <param name="Fits">How often the trainer was fitted.</param>
internal sealed record Verdict(JudgedSet Set, Grading Grading, string? Trainer, int Fits)
{
    public VarProComparison Comparison =>
        new(
            Grading.Name,
            Grading.Sign > 0,
            Grading.Sign * Set.OfAll.Merit,
            Grading.Sign * Set.Score.Merit,
            Set.Score.ErrorBeside(Set.OfAll)
        );
}
