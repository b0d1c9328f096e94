namespace VarPro.ML.Evaluation;

/// <summary>Reads estimates off a curve of skill, which rises from no features to all, for a set that was never measured.</summary>
internal static class SkillCurves
{
    /// <summary>The fewest features whose skill is within a tolerance of the best, which is that of all or more.</summary>
    public static int Smallest(IReadOnlyList<VarProSkillPoint> curve, double tolerance)
    {
        VarProSkillPoint[] smooth = Smoothed(curve);
        double wanted = smooth.Max(point => point.Skill) - tolerance;
        int count = 0;
        while (At(smooth, count).Skill < wanted)
            count++;
        return count;
    }

    public static SetCost At(IReadOnlyList<VarProSkillPoint> curve, int count)
    {
        double skill = At(curve, count, point => point.Skill);
        return new SetCost(skill, curve[^1].Skill - skill, At(curve, count, point => point.StandardError));
    }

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

    /// <summary>Averages each point with its neighbours. None moves by more than its standard error, so a sharp turn stays so.</summary>
    private static VarProSkillPoint[] Smoothed(IReadOnlyList<VarProSkillPoint> curve)
    {
        VarProSkillPoint Near(int index) => curve[Math.Clamp(index, 1, curve.Count - 1)];
        VarProSkillPoint[] smooth = [.. curve];
        for (int index = 1; index < smooth.Length; index++)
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
