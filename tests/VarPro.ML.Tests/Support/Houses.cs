namespace VarPro.ML.Tests.Support;

public sealed class House
{
    public float Size { get; set; }

    public float Luck { get; set; }

    public string Town { get; set; } = "";

    public string Door { get; set; } = "";

    public float Label { get; set; }
}

public sealed class Price
{
    public float Score { get; set; }
}

/// <summary>Typed rows for pipelines. The price depends on Size and Town, whose levels have dots in their names.</summary>
internal static class Houses
{
    public static readonly string[] Features = ["Luck", "Town", "Size", "Door"];

    public static House[] Draw(int seed)
    {
        Random random = Draws.For("houses", seed);
        return Draws.Repeat(400, () =>
        {
            (float size, int town) = (random.NextSingle(), random.Next(1, 4));
            return new House
            {
                Size = size,
                Luck = random.NextSingle(),
                Town = $"a.{town}",
                Door = $"d{random.Next(4)}",
                Label = 5 * size + (town == 3 ? 3 : 0) + random.NextSingle(),
            };
        });
    }

    public static IDataView View(int seed) => new MLContext(0).Data.LoadFromEnumerable(Draw(seed));

    public static IEstimator<ITransformer> Encoder(MLContext ml) =>
        ml.Transforms.Categorical.OneHotEncoding([new("Town"), new("Door")]).Append(ml.Transforms.Concatenate("Features", Features));
}
