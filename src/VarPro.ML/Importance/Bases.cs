using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>Makes the basis of a column or of a pair when it is first wanted. Several threads may ask.</summary>
internal sealed class Bases(BinnedTable table)
{
    private const int MostNumericFunctions = 16;
    private const int MostFactorsInPair = 4;

    private readonly ConcurrentDictionary<(int First, int Second), Basis> _made = new();

    public BinnedTable Table => table;

    /// <summary>Our basis of the same columns as one that other weights gave.</summary>
    public Basis Like(Basis other) => OfPair(other.Cells.Columns[0], other.Cells.Columns[^1]);

    public Basis Of(int column) => OfPair(column, column);

    public Basis OfPair(int first, int second) =>
        _made.GetOrAdd((Math.Min(first, second), Math.Max(first, second)), key =>
            key.First == key.Second ? Single(key.First) : Pair(key.First, key.Second)
        );

    private Basis Single(int column)
    {
        var cells = new Cells(table, column);
        double[] weights = WeightsOf(cells);
        bool isCategorical = table.Columns[column].IsCategorical;
        float[][] functions = isCategorical ? Contrasts(weights) : Orthonormal(Curves(weights), weights, MostNumericFunctions);
        return new Basis(table, cells, functions, Orders(functions.Length, isCategorical ? [1, 4, 16, 64] : [1, 2, 4, 8]));
    }

    /// <summary>Products of the two columns' leading functions, on a coarse grid.</summary>
    private Basis Pair(int first, int second)
    {
        (byte[] firstGroups, double[][] across) = Grouped(first);
        (byte[] secondGroups, double[][] down) = Grouped(second);
        var cells = new Cells(table, first, firstGroups, second, secondGroups);
        var products = new List<double[]>();
        var orders = new List<int>();
        for (int degree = 0; degree < MostFactorsInPair; degree++)
        {
            for (int a = 0; a < Math.Min(degree + 1, across.Length); a++)
            {
                for (int b = a == degree ? 0 : degree; b < Math.Min(degree + 1, down.Length); b++)
                    products.Add(Outer(across[a], down[b]));
            }
            orders.Add(products.Count);
        }
        float[][] functions = Orthonormal(products, WeightsOf(cells), products.Count);
        return new Basis(table, cells, functions, Orders(functions.Length, [orders[0], orders[1]]));
    }

    private static int[] Orders(int size, int[] lower) => size == 0 ? [] : [.. lower.Where(order => order < size).Distinct(), size];

    private static double[] Outer(double[] across, double[] down)
    {
        var product = new double[across.Length * down.Length];
        for (int cell = 0; cell < product.Length; cell++)
            product[cell] = across[cell / Cells.Groups] * down[cell % Cells.Groups];
        return product;
    }

    private double[] WeightsOf(Cells cells)
    {
        var weights = new double[cells.Count];
        cells.Sum(table.Weights, weights);
        return weights;
    }

    /// <summary>Each bin's group, and the means of the column's leading functions in each group.</summary>
    private (byte[] Groups, double[][] Functions) Grouped(int column)
    {
        Basis basis = Of(column);
        double[] weights = WeightsOf(basis.Cells);
        var groups = new byte[weights.Length];
        if (table.Columns[column].IsCategorical || weights.Length <= Cells.Groups)
        {
            int[] order = Indices.Descending(weights);
            for (int place = 0; place < order.Length; place++)
                groups[order[place]] = (byte)Math.Min(place, Cells.Groups - 1);
        }
        else
        {
            // Group 0 is kept for missing values.
            double[] ranks = Ranks(weights);
            for (int bin = 1; bin < groups.Length; bin++)
                groups[bin] = (byte)(1 + Math.Min(Cells.Groups - 2, (int)(ranks[bin] * (Cells.Groups - 1))));
        }

        var functions = new double[Math.Min(MostFactorsInPair, basis.Size)][];
        for (int function = 0; function < functions.Length; function++)
        {
            var totals = new double[Cells.Groups];
            double[] means = functions[function] = new double[Cells.Groups];
            for (int bin = 0; bin < groups.Length; bin++)
            {
                if (weights[bin] > 0)
                {
                    means[groups[bin]] +=
                        weights[bin] / (totals[groups[bin]] += weights[bin]) * (basis.Functions[function][bin] - means[groups[bin]]);
                }
            }
        }
        return (groups, functions);
    }

    /// <summary>Each bin's mid-rank from 0 to 1, with missing values in the middle.</summary>
    private static double[] Ranks(double[] weights)
    {
        double total = Math.Max(weights.Sum() - weights[BinnedColumn.MissingBin], 1e-300);
        var ranks = new double[weights.Length];
        ranks[BinnedColumn.MissingBin] = 0.5;
        double below = 0;
        for (int bin = 1; bin < weights.Length; below += weights[bin++])
            ranks[bin] = Math.Clamp((below + weights[bin] / 2) / total, 0, 1);
        return ranks;
    }

    /// <summary>The rank, being missing, a parabola, the same in normal scores, ever shorter waves, and last single bins.</summary>
    private static IEnumerable<double[]> Curves(double[] weights)
    {
        double[] ranks = Ranks(weights);
        // Tukey's lambda distribution at 0.14 is within a hair of the normal.
        double[] scores = Array.ConvertAll(ranks, rank => Math.Pow(rank, 0.14) - Math.Pow(1 - rank, 0.14));
        yield return ranks;
        yield return Indicator(BinnedColumn.MissingBin, weights.Length);
        yield return Array.ConvertAll(ranks, rank => rank * rank);
        yield return scores;
        yield return Array.ConvertAll(scores, score => score * score);
        for (int wave = 4; wave <= MostNumericFunctions + 1; wave++)
            yield return Array.ConvertAll(ranks, rank => Math.Cos(Math.PI * wave * rank));
        for (int bin = 1; bin < weights.Length; bin++)
            yield return Indicator(bin, weights.Length);
    }

    private static double[] Indicator(int cell, int cells)
    {
        var values = new double[cells];
        values[cell] = 1;
        return values;
    }

    /// <summary>Helmert's contrasts: each level, from the commonest, against all the rarer ones.</summary>
    private static float[][] Contrasts(double[] weights)
    {
        int[] levels = Array.FindAll(Indices.Descending(weights), level => weights[level] > 1e-6);
        var functions = new float[Math.Max(0, levels.Length - 1)][];
        double rarer = 0;
        for (int place = functions.Length - 1; place >= 0; place--)
        {
            rarer += weights[levels[place + 1]];
            double levelWeight = weights[levels[place]];
            double norm = Math.Sqrt(1 / levelWeight + 1 / rarer);
            functions[place] = new float[weights.Length];
            functions[place][levels[place]] = (float)(1 / levelWeight / norm);
            foreach (int level in levels.AsSpan(place + 1))
                functions[place][level] = (float)(-1 / rarer / norm);
        }
        return functions;
    }

    /// <summary>Gram and Schmidt's process, after the constant. A function that adds next to nothing is passed over.</summary>
    [MethodImpl(Jit.Hot)]
    private static float[][] Orthonormal(IEnumerable<double[]> wanted, double[] weights, int most)
    {
        var constant = new double[weights.Length];
        Array.Fill(constant, 1 / Math.Sqrt(weights.Sum()));
        List<double[]> made = [constant];
        most = Math.Min(most, weights.Count(weight => weight > 1e-6) - 1);
        foreach (double[] source in wanted)
        {
            if (made.Count > most)
                break;
            double[] function = [.. source];
            double before = Product(function, function, weights);
            foreach (double[] earlier in made)
            {
                double share = Product(function, earlier, weights);
                for (int cell = 0; cell < function.Length; cell++)
                    function[cell] -= share * earlier[cell];
            }
            double after = Product(function, function, weights);
            if (after <= 1e-6 * before || after <= 0)
                continue;
            double scale = 1 / Math.Sqrt(after);
            for (int cell = 0; cell < function.Length; cell++)
                function[cell] *= weights[cell] > 0 ? scale : 0;
            made.Add(function);
        }
        var functions = new float[made.Count - 1][];
        for (int function = 0; function < functions.Length; function++)
        {
            functions[function] = new float[weights.Length];
            for (int cell = 0; cell < weights.Length; cell++)
                functions[function][cell] = (float)made[function + 1][cell];
        }
        return functions;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Product(double[] first, double[] second, double[] weights)
    {
        double sum = 0;
        for (int cell = 0; cell < weights.Length; cell++)
            sum += weights[cell] * first[cell] * second[cell];
        return sum;
    }
}
