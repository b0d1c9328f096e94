using System.Runtime.CompilerServices;

namespace VarPro.ML.Cli.Training;

/// <summary>Makes the trees' log-odds true by one slope, and an offset for each class. For two classes this is Platt's scaling.</summary>
internal sealed record Calibration(double Slope, double[] Offsets)
{
    private const int Sweeps = 8;

    // The numbers start from no change, worth about this many rows. Classes that never overlap would push the slope on for ever.
    private const double Prior = 2;

    /// <param name="logOdds">By class, then row.</param>
    /// <param name="labels">Each row's class.</param>
    /// <param name="weights">By row, with mean 1.</param>
    [MethodImpl(Jit.Hot)]
    public static Calibration Fit(float[][] logOdds, float[] labels, float[] weights)
    {
        int classes = logOdds.Length;
        double[] means = Array.ConvertAll(logOdds, own => (double)own.Average());
        var fit = new Calibration(1, new double[classes]);
        var chances = new double[classes];
        for (int sweep = 0; sweep < 2 * Sweeps; sweep++)
        {
            double[] gradients = [.. fit.Offsets.Select(offset => -Prior * offset), Prior * (1 - fit.Slope)];
            double[] curvatures = [.. gradients.Select(_ => Prior)];
            for (int row = 0; row < labels.Length; row++)
            {
                fit.Write(logOdds, row, chances);
                double expected = 0;
                double squares = 0;
                for (int own = 0; own < classes; own++)
                {
                    double centred = logOdds[own][row] - means[own];
                    gradients[own] += weights[row] * ((labels[row] == own ? 1 : 0) - chances[own]);
                    curvatures[own] += weights[row] * chances[own] * (1 - chances[own]);
                    expected += chances[own] * centred;
                    squares += chances[own] * centred * centred;
                }
                gradients[^1] += weights[row] * (logOdds[(int)labels[row]][row] - means[(int)labels[row]] - expected);
                curvatures[^1] += weights[row] * (squares - expected * expected);
            }

            // Newton's steps in turn. The slope turns about the mean log-odds, and the offsets go half way, as they all move at once.
            double[] steps = [.. gradients.Zip(curvatures, (gradient, curvature) => Math.Clamp(gradient / curvature, -2, 2))];
            double turn = sweep % 2 == 0 ? 0 : Math.Clamp(steps[^1], -fit.Slope / 2, fit.Slope / 2);
            double share = sweep % 2 == 0 ? 0.5 : 0;
            double[] offsets = [.. fit.Offsets.Select((offset, own) => offset + share * steps[own] - turn * means[own])];
            double middle = offsets.Average();
            fit = new Calibration(fit.Slope + turn, Array.ConvertAll(offsets, offset => offset - middle));
        }
        return fit;
    }

    /// <summary>Writes one row's probabilities.</summary>
    [MethodImpl(Jit.Hot)]
    public void Write(float[][] logOdds, int row, double[] chances)
    {
        double most = double.MinValue;
        double total = 0;
        for (int own = 0; own < chances.Length; own++)
            most = Math.Max(most, chances[own] = Slope * logOdds[own][row] + Offsets[own]);
        for (int own = 0; own < chances.Length; own++)
            total += chances[own] = Math.Exp(chances[own] - most);
        for (int own = 0; own < chances.Length; own++)
            chances[own] /= total;
    }
}
