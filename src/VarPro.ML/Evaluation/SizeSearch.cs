namespace VarPro.ML.Evaluation;

/// <summary>Finds how many of an order's first members are enough.</summary>
internal static class SizeSearch
{
    // A search stops once it knows the size to within this share.
    private const double Precision = 0.15;

    /// <summary>
    /// Of some figures by rising size, the first from which all are good enough up to the best; null if none is. A good figure that comes
    /// before a bad one is luck.
    /// </summary>
    public static int? Smallest(double[] figures, double wanted)
    {
        int best = Array.LastIndexOf(figures, figures.DefaultIfEmpty().Max());
        int good = figures[..(best + 1)].AsEnumerable().Reverse().TakeWhile(figure => figure >= wanted).Count();
        return good == 0 ? null : best + 1 - good;
    }

    /// <summary>The fewest that are enough, where asking is dear. After a first try, it bisects on a log scale.</summary>
    /// <param name="least">The fewest that may be kept.</param>
    /// <param name="first">The size to try first.</param>
    /// <param name="most">A size that is taken to be enough.</param>
    /// <param name="isEnough">Whether a size is enough; null if that can no longer be told.</param>
    public static int Fewest(int least, int first, int most, Func<int, bool?> isEnough)
    {
        int tooFew = least - 1;
        int enough = most;
        int size = Math.Max(least, first);
        while (enough - tooFew > Math.Max(1, Precision * enough))
        {
            size = Math.Clamp(size, tooFew + 1, enough - 1);
            if (isEnough(size) is not { } answer)
                break;
            (tooFew, enough) = answer ? (tooFew, size) : (size, enough);
            size = Between(tooFew, enough);
        }
        return enough;
    }

    /// <summary>The middle, on a log scale, of the sizes above one and up to another.</summary>
    public static int Between(int tooFew, int enough) => Math.Min(enough, (int)Math.Round(Math.Sqrt((tooFew + 1.0) * enough)));

    /// <summary>A value between those that are known at some sizes.</summary>
    /// <param name="sizes">Ascending.</param>
    /// <param name="valueAt">The value at a place among them.</param>
    /// <param name="size">The size that is wanted. Outside the known ones, it gets the nearest value.</param>
    /// <param name="scale">A rising function of the size, against which the values lie on straight lines; null for its log.</param>
    public static double Interpolate(int[] sizes, Func<int, double> valueAt, int size, Func<int, double>? scale = null)
    {
        int above = Array.BinarySearch(sizes, size);
        if (above >= 0 || ~above == 0 || ~above == sizes.Length)
            return valueAt(above >= 0 ? above : Math.Min(~above, sizes.Length - 1));
        scale ??= count => Math.Log(Math.Max(0.5, count));
        (double low, double high, double start) = (valueAt(~above - 1), valueAt(~above), scale(sizes[~above - 1]));
        return low + (high - low) * (scale(size) - start) / (scale(sizes[~above]) - start);
    }
}
