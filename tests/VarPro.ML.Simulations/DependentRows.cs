namespace VarPro.ML.Simulations;

/// <summary>Tables of 20 columns whose rows are not independent, or only look so. The first two columns are the signal.</summary>
public static class DependentRows
{
    private const int Columns = 20;

    public static Scenario[] All { get; } =
    [
        new("memory 0.9", random => Drifting(random, 0.9)),
        new("memory 0.98", random => Drifting(random, 0.98)),
        new("repeated", Repeated),
        new("oversampled", Oversampled),
    ];

    /// <summary>Every column, and the label's noise, keeps a share of its last value.</summary>
    public static Dataset Drifting(Random random, double memory, double strength = 1.5, int rows = 2000)
    {
        double[] state = random.Normals(Columns + 1);
        double[][] series = Draws.Repeat(rows, () =>
            state = Array.ConvertAll(state, last => memory * last + Math.Sqrt(1 - memory * memory) * random.Normal())
        );
        return Dataset.Of(
            Array.ConvertAll(series, row => row[..Columns]),
            Array.ConvertAll(series, row => strength * (row[0] - row[1]) + row[^1]),
            [1, 2]
        );
    }

    public static Dataset Independent(Random random, int rows) => Drifting(random, memory: 0, strength: 1, rows);

    public static Dataset Repeated(Random random) =>
        Shuffled(random, Independent(random, 700), [.. Enumerable.Range(0, 2100).Select(row => row % 700)]);

    /// <summary>Two classes, with the rare one drawn again until they are even.</summary>
    public static Dataset Oversampled(Random random)
    {
        Dataset data = Independent(random, 1500);
        bool[] isRare = Array.ConvertAll((float[])data.Label, label => label > 2.5);
        int[] rare = [.. Enumerable.Range(0, 1500).Where(row => isRare[row])];
        return Shuffled(
            random,
            data with
            {
                Label = isRare,
            },
            [.. Enumerable.Range(0, 1500), .. random.GetItems(rare, 1500 - 2 * rare.Length)]
        );
    }

    public static Dataset SortedBy(this Dataset data, float[] key) =>
        data.Rows([.. Enumerable.Range(0, key.Length).OrderBy(row => key[row])]);

    public static Dataset Shuffled(Random random, Dataset data, int[] rows)
    {
        random.Shuffle(rows);
        return data.Rows(rows);
    }
}
