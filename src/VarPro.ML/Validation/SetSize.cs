namespace VarPro.ML.Validation;

/// <summary>Reads the number of features to keep off a curve of held-out skill, which rises from no features to all.</summary>
internal static class SetSize
{
    /// <summary>A loss of skill below this does not count as one.</summary>
    private const double Tolerance = 0.005;

    /// <summary>The standard errors by which dropping what a model draws on must be shown to be harmless.</summary>
    private const double Proof = 1.5;

    /// <summary>The fewest features, from those that prove themselves, that keep the skill of all.</summary>
    /// <param name="curve">The curve.</param>
    /// <param name="proven">The number of features that are kept in any case.</param>
    /// <param name="presumed">Fewer than this must be shown to do no harm. More must be shown to be needed, by a standard error.</param>
    public static int Harmless(IReadOnlyList<VarProSkillPoint> curve, int proven, int presumed)
    {
        VarProSkillPoint[] smooth = Smoothed(curve, proven);
        double Allowance(int count) => Tolerance + (count < presumed ? -Proof : 1) * At(smooth, count, point => point.StandardError);
        int count = Math.Min(proven, smooth[^1].FeatureCount);
        while (SkillAt(smooth, count) + Allowance(count) < smooth[^1].Skill)
            count++;
        return count;
    }

    /// <summary>The fewest features whose skill is within a tolerance of the best, which is that of all or more.</summary>
    public static int Smallest(IReadOnlyList<VarProSkillPoint> curve, double tolerance)
    {
        VarProSkillPoint[] smooth = Smoothed(curve, 1);
        double wanted = smooth.Max(point => point.Skill) - tolerance;
        int count = 0;
        while (SkillAt(smooth, count) < wanted)
            count++;
        return count;
    }

    public static double SkillAt(IReadOnlyList<VarProSkillPoint> curve, int count) => At(curve, count, point => point.Skill);

    /// <summary>The sizes fall in equal ratios, so values between them are read on a log scale.</summary>
    private static double At(IReadOnlyList<VarProSkillPoint> curve, int count, Func<VarProSkillPoint, double> value)
    {
        int above = 0;
        while (above < curve.Count - 1 && curve[above].FeatureCount < count)
            above++;
        if (above == 0 || curve[above].FeatureCount <= count)
            return value(curve[above]);
        (VarProSkillPoint low, VarProSkillPoint high) = (curve[above - 1], curve[above]);
        double start = Math.Max(0.5, low.FeatureCount);
        return value(low) + (value(high) - value(low)) * Math.Log(count / start) / Math.Log(high.FeatureCount / start);
    }

    /// <summary>
    /// Averages each point with its neighbours, from the first candidate on. No point moves by more than its standard error,
    /// so a sharp turn stays sharp.
    /// </summary>
    private static VarProSkillPoint[] Smoothed(IReadOnlyList<VarProSkillPoint> curve, int from)
    {
        int first = Math.Max(1, curve.Count(point => point.FeatureCount <= from) - 1);
        VarProSkillPoint Near(int index) => curve[Math.Clamp(index, first, curve.Count - 1)];
        VarProSkillPoint[] smooth = [.. curve];
        for (int index = first; index < smooth.Length; index++)
        {
            VarProSkillPoint point = curve[index];

            // The errors are of differences from the last point, which therefore borrows its neighbour's.
            double most = Near(Math.Min(index, smooth.Length - 2)).StandardError;
            double move = (Near(index - 1).Skill + Near(index + 1).Skill) / 4 - point.Skill / 2;
            smooth[index] = new VarProSkillPoint(point.FeatureCount, point.Skill + Math.Clamp(move, -most, most), point.StandardError);
        }
        return smooth;
    }
}
