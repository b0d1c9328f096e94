using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>The rows whose labels lie furthest out.</summary>
internal static class Tail
{
    /// <summary>Ascending.</summary>
    public static int[] RowsOf(Target target)
    {
        float[][] given = target.PlainValues;
        double[] distances = Array.ConvertAll(Indices.Upto(given[0].Length), row => (double)given.Sum(output => Math.Abs(output[row])));
        return [.. Indices.Top(distances, (int)(Output.TailShare * distances.Length)).Order()];
    }

    /// <summary>The target of those rows alone. It has tails of its own, which are winsorized in turn.</summary>
    public static Target TargetOf(Target target, int[] rows, float[] weights)
    {
        Output[] outputs = Array.ConvertAll(
            target.PlainValues,
            given => Output.Winsorized(Array.ConvertAll(rows, row => (double)given[row]), weights)
        );
        return new Target(target.Task, target.Names, Array.ConvertAll(outputs, output => output.Values), outputs);
    }
}
