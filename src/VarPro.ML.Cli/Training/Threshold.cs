using System.Globalization;

namespace VarPro.ML.Cli.Training;

/// <summary>Of two classes, the one that is predicted when its probability reaches some value.</summary>
internal sealed record Threshold(string Class, double Probability)
{
    /// <summary>The flag's value; null if it was not given.</summary>
    public static double? Parse(string? text) =>
        text is null ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value is > 0 and < 1 ? value
        : throw new VarProException($"--threshold is '{text}'. Give a probability between 0 and 1, such as 0.2.");

    /// <summary>The place of the class that is predicted. With no threshold it is the likeliest.</summary>
    public static int Choose(Threshold? threshold, string[] classes, double[] probabilities) =>
        threshold is null ? Math.Max(0, Array.IndexOf(probabilities, probabilities.Max()))
        : Array.IndexOf(classes, threshold.Class) is var place && probabilities[place] >= threshold.Probability ? place
        : 1 - place;
}
