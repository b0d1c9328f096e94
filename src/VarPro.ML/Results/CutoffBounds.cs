using static System.FormattableString;

namespace VarPro.ML.Results;

/// <summary>The fewest and the most features that a cutoff may keep; null for no bound.</summary>
internal sealed record CutoffBounds(int? Least, int? Most)
{
    public static CutoffBounds None { get; } = new(null, null);

    public CutoffBounds Checked() =>
        Least < 1 || Most < 1
            ? throw new VarProException(Invariant($"The bound on the features is {(Least < 1 ? Least : Most)}. Give one or more."))
        : Least > Most
            ? throw new VarProException(Invariant($"At least {Least} features cannot be at most {Most}. Change one of the bounds."))
        : this;

    public int Clamp(int count) => Math.Clamp(count, Least ?? 0, Most ?? int.MaxValue);

    /// <summary>What follows a cutoff's own text.</summary>
    public override string ToString() =>
        (Least is null ? "" : Invariant($",at-least:{Least}")) + (Most is null ? "" : Invariant($",at-most:{Most}"));
}
