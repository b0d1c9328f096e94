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
        double[] means = Array.ConvertAll(logOdds, ofClass => (double)ofClass.Average());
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
                for (int place = 0; place < classes; place++)
                {
                    double centred = logOdds[place][row] - means[place];
                    gradients[place] += weights[row] * ((labels[row] == place ? 1 : 0) - chances[place]);
                    curvatures[place] += weights[row] * chances[place] * (1 - chances[place]);
                    expected += chances[place] * centred;
                    squares += chances[place] * centred * centred;
                }
                gradients[^1] += weights[row] * (logOdds[(int)labels[row]][row] - means[(int)labels[row]] - expected);
                curvatures[^1] += weights[row] * (squares - expected * expected);
            }

            // Newton's steps in turn. The slope turns about the mean log-odds, and the offsets go half way, as they all move at once.
            double[] steps = [.. gradients.Zip(curvatures, (gradient, curvature) => Math.Clamp(gradient / curvature, -2, 2))];
            double turn = sweep % 2 == 0 ? 0 : Math.Clamp(steps[^1], -fit.Slope / 2, fit.Slope / 2);
            double share = sweep % 2 == 0 ? 0.5 : 0;
            double[] offsets = [.. fit.Offsets.Select((offset, place) => offset + share * steps[place] - turn * means[place])];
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
        for (int place = 0; place < chances.Length; place++)
            most = Math.Max(most, chances[place] = Slope * logOdds[place][row] + Offsets[place]);
        for (int place = 0; place < chances.Length; place++)
            total += chances[place] = Math.Exp(chances[place] - most);
        for (int place = 0; place < chances.Length; place++)
            chances[place] /= total;
    }
}
