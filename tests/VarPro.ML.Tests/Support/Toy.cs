namespace VarPro.ML.Tests.Support;

/// <summary>Small data sets whose answer is plain.</summary>
internal static class Toy
{
    public static readonly string[] Signal = ["x0001", "x0002"];

    /// <summary>Normal features, with the label 2 x1 - 2 x2 plus noise.</summary>
    public static Dataset Linear(int rows = 300, int columns = 6, int seed = 1) =>
        With(rows, columns, seed, (x, noise) => 2 * x[0] - 2 * x[1] + 0.5 * noise);

    public static Dataset With<T>(int rows, int columns, int seed, Func<double[], double, T> label)
    {
        Random random = Draws.For("toy", seed);
        double[][] x = Draws.Repeat(rows, () => random.Normals(columns));
        return Dataset.Of(x, Array.ConvertAll(x, row => label(row, random.Normal())), [1, 2]);
    }

    public static float[] Numbers(this Dataset data, string name) => (float[])(name == "Label" ? data.Label : data.Features[name]);

    public static string[] Names(this VarProResult result) =>
        [.. result.Selected.Select(feature => feature.Name).Order(StringComparer.Ordinal)];

    public static string[] Top(this VarProResult result, int count) => result.WithCutoff(VarProCutoff.Top(count)).Names();

    public static (string, double)[] Scores(this VarProResult result) =>
        [.. result.Features.Select(feature => (feature.Name, feature.Importance))];

    public static VarProResult Rank(this IDataView data, IEnumerable<string> columns, VarProOptions? options = null) =>
        new MLContext(0).Transforms.FeatureSelection.VarProImportance(data, columns, options: options);

    public static VarProResult RankSlots(this IDataView data, VarProOptions? options = null) =>
        new MLContext(0).Transforms.FeatureSelection.VarProImportance(data, options: options);

    /// <summary>Asserts that the work is refused with a message that holds each of the parts.</summary>
    public static void Refused(Func<object?> work, params string[] parts)
    {
        string message = Assert.Throws<VarProException>(work).Message;
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
    }

    public static void Warns(this VarProResult result, string part) =>
        Assert.Contains(result.Warnings, warning => warning.Contains(part, StringComparison.Ordinal));
}
