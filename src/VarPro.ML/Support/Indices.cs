namespace VarPro.ML.Support;

internal static class Indices
{
    /// <summary>0, 1, ..., <paramref name="count"/> - 1.</summary>
    public static int[] Upto(int count) => Enumerable.Range(0, count).ToArray();

    /// <summary>For each number below <paramref name="bound"/>, its place among the items, or -1.</summary>
    public static int[] PlacesOf(int[] items, int bound)
    {
        var places = new int[bound];
        Array.Fill(places, -1);
        for (int place = 0; place < items.Length; place++)
            places[items[place]] = place;
        return places;
    }

    /// <summary>The middle value, or the lower of the middle two.</summary>
    public static double Median(double[] values) => RadixSort.SortPresent((double[])values.Clone())[(values.Length - 1) / 2];

    /// <summary>The positions of the values from largest to smallest; ties keep their order.</summary>
    public static int[] Descending(double[] values)
    {
        int[] order = Upto(values.Length);
        double[] keys = Array.ConvertAll(values, value => -value);
        Array.Sort(keys, order);
        for (int start = 0, end = 1; start < keys.Length; start = end++)
        {
            while (end < keys.Length && keys[end] == keys[start])
                end++;
            Array.Sort(order, start, end - start);
        }
        return order;
    }

    /// <summary>The first positions of <see cref="Descending"/>, without sorting the rest.</summary>
    public static int[] Top(double[] values, int count)
    {
        if (values.Length <= 4 * count)
            return Descending(values)[..Math.Min(count, values.Length)];
        double least = RadixSort.SortPresent((double[])values.Clone())[^Math.Max(1, count)];
        int[] reached = Array.FindAll(Upto(values.Length), position => values[position] >= least);
        return Array.ConvertAll(Descending(Array.ConvertAll(reached, position => values[position]))[..count], place => reached[place]);
    }
}
