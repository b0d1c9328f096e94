using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Support;

/// <summary>Every kind of column, as one named x that decides the label: the label is about 3 more in the rows that are high.</summary>
internal static class ColumnKinds
{
    public const int Rows = 900;

    private static readonly DateTime Monday = new(2021, 1, 4);

    private static readonly Dictionary<string, Func<ArrayView, bool[], Random, ArrayView>> Makers = new()
    {
        ["Single"] = Scalar((isHigh, random) => (float)Apart(isHigh, random)),
        ["Int32"] = Scalar((isHigh, random) => random.Next(5) + (isHigh ? 5 : 0)),
        ["Boolean"] = Scalar((isHigh, _) => isHigh),
        ["tick box"] = Scalar((isHigh, _) => isHigh ? 1 : float.NaN),
        ["missing among numbers"] = Scalar((isHigh, random) => isHigh ? double.NaN : random.Normal()),
        ["a few infinite cells"] = Scalar((isHigh, random) => (float)(Apart(isHigh, random) / Math.Min(1, random.Next(100)))),
        ["infinite among numbers"] = Scalar((isHigh, random) => isHigh ? double.NegativeInfinity : random.Normal()),
        ["sign of infinity"] = Scalar((isHigh, _) => isHigh ? float.NegativeInfinity : float.PositiveInfinity),
        ["fine Double with infinite cells"] = Scalar((isHigh, random) => (1.7e9 + Apart(isHigh, random)) / Math.Min(1, random.Next(100))),
        ["fine Double"] = Scalar((isHigh, random) => 1.7e9 + Apart(isHigh, random)),
        ["huge Double"] = Scalar((isHigh, random) => 1e300 * Apart(isHigh, random)),
        ["tiny Double"] = Scalar((isHigh, random) => 1e-300 * Apart(isHigh, random)),
        ["fine Int64"] = Typed(NumberDataViewType.Int64, (isHigh, random) => 1_700_000_000_000 + random.Next(5) + (isHigh ? 5 : 0)),
        ["epoch with zeros"] = Scalar((isHigh, random) => random.Next(90) == 0 ? 0 : 1.7e12 + 100 * Apart(isHigh, random)),
        ["Int64 with -1"] = Typed(NumberDataViewType.Int64, (isHigh, random) =>
            random.Next(90) == 0 ? -1 : 1_700_000_000_000 + random.Next(5) + (isHigh ? 5 : 0)
        ),
        ["least Single for no data"] = Scalar((isHigh, random) => random.Next(200) == 0 ? float.MinValue : (float)Apart(isHigh, random)),
        ["both ends of Double"] = Scalar(
            (isHigh, random) => random.Next(100) == 0 ? Math.Sign(random.Normal()) * double.MaxValue : Apart(isHigh, random)
        ),
        ["sentinel and gaps"] = Scalar((isHigh, random) => isHigh ? double.NaN : random.Next(90) == 0 ? -1e300 : random.Normal()),
        ["200 powers of ten"] = Scalar((isHigh, random) => Math.Pow(10, 50 * Apart(isHigh, random) - 60)),
        ["70 powers of ten in a Single"] = Scalar(
            (isHigh, random) => (float)Math.Pow(10, isHigh ? random.Next(-20, 35) : random.Next(-35, -20))
        ),
        ["year 1753 for no date"] = Scalar(
            (isHigh, random) => random.Next(90) == 0 ? new DateTime(1753, 1, 1) : Monday.AddSeconds(9 + Apart(isHigh, random))
        ),
        ["vector with a sentinel"] = Vector(NumberDataViewType.Single, (isHigh, random) =>
            new[] { random.Next(200) == 0 ? float.MinValue : (float)Apart(isHigh, random), 1 }
        ),
        ["time span"] = Typed(TimeSpanDataViewType.Instance, (isHigh, random) => TimeSpan.FromHours(3 + Apart(isHigh, random))),
        ["minutes of a date"] = Scalar((isHigh, random) => Monday.AddMinutes(9 + Apart(isHigh, random))),
        ["unset date"] = Scalar((isHigh, random) => isHigh ? default : Monday.AddDays(random.Next(900))),
        ["weekday"] = Scalar((isHigh, random) => Monday.AddDays(7 * random.Next(400) + random.Next(3) * 2 + (isHigh ? 1 : 0))),
        ["hour"] = Typed(DateTimeOffsetDataViewType.Instance, (isHigh, random) =>
            new DateTimeOffset(Monday, TimeSpan.Zero).AddHours(24 * random.Next(900) + random.Next(8) + (isHigh ? 8 : 0))
        ),
        ["month"] = Scalar(
            (isHigh, random) => new DateTime(1900 + random.Next(220), random.Next(1, 7) * 2 - (isHigh ? 1 : 0), random.Next(1, 29))
        ),
        ["few levels"] = Scalar((isHigh, random) => Level(isHigh, random, 3)),
        ["missing level"] = Scalar((isHigh, random) => isHigh ? "" : Level(false, random, 3)),
        ["many small levels"] = Scalar((isHigh, random) => Level(isHigh, random, 70)),
        ["more levels than bins"] = Scalar((isHigh, random) => Level(isHigh, random, 135)),
        ["key"] = Typed(new KeyDataViewType(typeof(uint), 140), (isHigh, random) => (uint)(2 * random.Next(70) + (isHigh ? 1 : 2))),
        ["free text"] = Scalar(
            (isHigh, random) => $"Order {random.Next(30)} of shop {random.Next(100, 130)} was {(isHigh ? "great" : "awful")}"
        ),
        ["unspaced text"] = Scalar((isHigh, random) => $"{Ideographs(random)}{(isHigh ? "很好" : "太差")}{Ideographs(random)}"),
        ["vector with gaps"] = Vector(NumberDataViewType.Single, (isHigh, random) =>
            new[] { (float)random.Normal(), isHigh ? 1 : float.NaN }
        ),
        ["vector with infinities"] = Vector(NumberDataViewType.Single, (isHigh, random) =>
            new[] { random.Next(50) == 0 ? float.PositiveInfinity : (float)Apart(isHigh, random), 1 }
        ),
        ["vector of fine Doubles"] = Vector(NumberDataViewType.Double, (isHigh, random) =>
            new[] { random.Normal(), 1.7e9 + Apart(isHigh, random) }
        ),
    };

    /// <summary>Those whose order only their ranks can keep.</summary>
    public static string[] FarApart =>
        [.. Makers.Keys.SkipWhile(kind => kind != "epoch with zeros").TakeWhile(kind => kind != "time span")];

    public static TheoryData<string> Names => [.. Makers.Keys];

    /// <summary>The label, x, and a column named idle.</summary>
    public static ArrayView Draw(string kind, int seed)
    {
        Random random = Draws.For(kind, seed);
        bool[] areHigh = Draws.Repeat(Rows, () => random.Next(2) == 0);
        ArrayView rest = new ArrayView(Rows)
            .With("Label", Array.ConvertAll(areHigh, isHigh => (float)(5 + (isHigh ? 3 : 0) + 0.3 * random.Normal())))
            .With("idle", Draws.Repeat(Rows, random.NextSingle));
        return Makers[kind](rest, areHigh, random);
    }

    private static double Apart(bool isHigh, Random random) => (isHigh ? 1 : -1) * (1 + random.NextDouble());

    private static string Level(bool isHigh, Random random, int pairs) => $"v{2 * random.Next(pairs) + (isHigh ? 1 : 0)}";

    private static string Ideographs(Random random) => new(Draws.Repeat(6, () => (char)(0x4E00 + random.Next(40))));

    private static Func<ArrayView, bool[], Random, ArrayView> Scalar<T>(Func<bool, Random, T> draw) =>
        (view, areHigh, random) => view.With("x", Array.ConvertAll(areHigh, isHigh => draw(isHigh, random)));

    private static Func<ArrayView, bool[], Random, ArrayView> Typed<T>(DataViewType type, Func<bool, Random, T> draw) =>
        (view, areHigh, random) =>
        {
            T[] values = Array.ConvertAll(areHigh, isHigh => draw(isHigh, random));
            return view.With("x", type, row => values[row]);
        };

    private static Func<ArrayView, bool[], Random, ArrayView> Vector<T>(NumberDataViewType items, Func<bool, Random, T[]> draw) =>
        (view, areHigh, random) =>
        {
            T[][] values = Array.ConvertAll(areHigh, isHigh => draw(isHigh, random));
            return view.With("x", new VectorDataViewType(items, 2), row => new VBuffer<T>(2, [.. values[row]]));
        };
}
