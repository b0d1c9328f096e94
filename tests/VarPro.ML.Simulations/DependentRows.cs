namespace VarPro.ML.Simulations;

/// <summary>Tables of 20 columns whose rows are not independent, or only look so. The first two columns are the signal.</summary>
public static class DependentRows
{
    private const int Columns = 20;

    public static Scenario[] All { get; } =
    [
        new("memory 0.9", random => Drifting(random, 0.9)),
        new("memory 0.98", random => Drifting(random, 0.98)),
        new("drifting classes", DriftingClasses),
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

    /// <summary>Two classes, whose causes are new in every row. The other columns drift, and so does a faint part of the label.</summary>
    public static Dataset DriftingClasses(Random random)
    {
        Dataset drift = Drifting(random, 0.99, strength: 0);
        double[][] causes = Draws.Repeat(drift.Label.Length, () => random.Normals(2));
        bool[] label = [.. causes.Zip((float[])drift.Label, (x, slow) => 2 * (x[0] - x[1]) + slow + 1.5 * random.Normal() > 0)];
        return Dataset
            .Of(causes, label, [1, 2])
            .Features.Aggregate(drift with { Label = label }, (data, own) => data.With(own.Key, own.Value));
    }

    /// <summary>
    /// Shops by weeks, shuffled, with the columns "shop" and "week". Each shop and each week has a level of its own. Feature 1 is new in
    /// every row, 2 to 4 are traits of the shop, and 5 to 7 are series that all shops share. Of those, 2 and 5 have the given effect.
    /// </summary>
    public static Dataset Panel(Random random, int shops, int weeks, double memory, double effect = 0)
    {
        double[][] traits = Draws.Repeat(shops, () => random.Normals(4));
        double[] state = random.Normals(4);
        double[][] series = Draws.Repeat(weeks, () =>
            state = Array.ConvertAll(state, last => memory * last + Math.Sqrt(1 - memory * memory) * random.Normal())
        );
        int[] cells = [.. Enumerable.Range(0, shops * weeks)];
        random.Shuffle(cells);
        double[][] x = Array.ConvertAll(
            cells,
            double[] (cell) => [random.Normal(), .. traits[cell / weeks][..3], .. series[cell % weeks][..3]]
        );
        double LabelOf(int cell, double[] own) =>
            own[0] + effect * (own[1] + own[4]) + traits[cell / weeks][3] + series[cell % weeks][3] + 0.5 * random.Normal();
        return Dataset
            .Of(x, cells.Zip(x, LabelOf).ToArray(), effect == 0 ? [1] : [1, 2, 5])
            .With("shop", Array.ConvertAll(cells, cell => $"shop{cell / weeks}"))
            .With("week", Array.ConvertAll(cells, cell => cell % weeks));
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
