namespace VarPro.ML.Input;

internal static class Strata
{
    /// <summary>A stratum's part of a sample. A quarter of the room is shared equally, as a fair sample could miss a rare class.</summary>
    /// <param name="room">The size of the sample.</param>
    /// <param name="share">The stratum's share of the rows.</param>
    /// <param name="strata">The number of strata that have any.</param>
    public static double Quota(int room, double share, int strata) => room * (0.25 / strata + 0.75 * share);
}
