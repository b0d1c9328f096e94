using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>How far the held-out labels confirm a variable's release differences, in units of the residual variance.</summary>
internal readonly record struct ReleaseGain(double Gain, double StandardError)
{
    /// <summary>The gain over its standard error. That is at least the root of the gain, which evenly spread noise would give it.</summary>
    public double Z => Gain > 0 ? Gain / Math.Max(StandardError, Math.Sqrt(Gain)) : 0;

    /// <summary>The outputs' gains, and then their mean.</summary>
    public static ReleaseGain[] WithMean(ReleaseGain[] byOutput) =>
        [.. byOutput, new ReleaseGain(byOutput.Average(each => each.Gain), byOutput.Average(each => each.StandardError))];
}

/// <summary>
/// Sums over held-out rows. With d a row's release difference for a variable and e its residual, the gain (e + d) d is positive on
/// average only if the differences point toward the labels. Its standard error is that of e d, the part that noise moves.
/// </summary>
internal static class ReleaseGains
{
    // Blocks are fixed by the data and added in order, so the thread count cannot change the sums.
    private const int Blocks = 8;

    // Binning leaves about this share of a variance unexplained, so a smaller remainder means nothing.
    private const double LeastVariance = 1e-3;

    /// <summary>For each variable its gain by output and then overall; null if no rule mentions it.</summary>
    /// <param name="model">The released rules.</param>
    /// <param name="rows">Rows that some of its ensembles held out.</param>
    /// <param name="outputs">The outputs.</param>
    /// <param name="workers">The table and the fit.</param>
    public static ReleaseGain[]?[] Measure(ReleasedModel model, int[] rows, float[][] outputs, WorkerPool workers)
    {
        workers.Context.BeginStage("Scoring held-out rows");
        RowUnits units = workers.Table.Units;
        int[] byUnit = units.AreSingleRows ? rows : [.. rows.OrderBy(row => units.UnitOfRow[row])];
        var tallies = new Tally[Blocks];
        workers.Context.ForEach(Blocks, (block, _) =>
        {
            tallies[block] = new Tally(model, workers.Table, outputs);
            int[] inBlock = Array.FindAll(byUnit, row => (long)units.UnitOfRow[row] * Blocks / units.Count == block);
            var differences = new RowDifferences(model.Trees, model.Variables.Length, outputs.Length);
            tallies[block].Add(inBlock, differences, workers.Context.Cancellation);
        });
        Array.ForEach(tallies[1..], tallies[0].Add);
        return Array.ConvertAll(Indices.PlacesOf(model.Variables, workers.Table.Variables), feature =>
            feature < 0 ? null : tallies[0].GainsOf(feature)
        );
    }

    private struct Sums
    {
        public double Gain;
        public double RowSquares;
        public double UnitSquares;
        public double OpenUnit;
    }

    private sealed class Tally(ReleasedModel model, BinnedTable table, float[][] outputs)
    {
        private readonly Sums[] _sums = new Sums[model.Variables.Length * outputs.Length];
        private readonly double[] _residualSquares = new double[outputs.Length];
        private readonly double[][] _ofStretch = Array.ConvertAll(
            new int[table.Units.Stretches?.Count ?? 0],
            _ => new double[model.Variables.Length * outputs.Length]
        );
        private int _rows;

        /// <summary>Adds rows that come unit by unit.</summary>
        [MethodImpl(Jit.Hot)]
        public void Add(int[] rows, RowDifferences differences, CancellationToken cancellation)
        {
            var bins = new byte[model.Columns.Length];
            int[] unitOfRow = table.Units.UnitOfRow;
            for (int place = 0; place < rows.Length; place++)
            {
                cancellation.ThrowIfCancellationRequested();
                int row = rows[place];
                model.Release(row, bins, differences);
                bool endsUnit = place + 1 == rows.Length || unitOfRow[rows[place + 1]] != unitOfRow[row];
                Add(row, differences, endsUnit);
            }
            _rows += rows.Length;
        }

        public void Add(Tally other)
        {
            _rows += other._rows;
            for (int output = 0; output < outputs.Length; output++)
                _residualSquares[output] += other._residualSquares[output];
            for (int cell = 0; cell < _sums.Length; cell++)
            {
                _sums[cell].Gain += other._sums[cell].Gain;
                _sums[cell].RowSquares += other._sums[cell].RowSquares;
                _sums[cell].UnitSquares += other._sums[cell].UnitSquares;
                for (int stretch = 0; stretch < _ofStretch.Length; stretch++)
                    _ofStretch[stretch][cell] += other._ofStretch[stretch][cell];
            }
        }

        /// <summary>By output, and then their mean.</summary>
        public ReleaseGain[] GainsOf(int feature) =>
            ReleaseGain.WithMean(Array.ConvertAll(Indices.Upto(outputs.Length), output => GainOf(feature, output)));

        [MethodImpl(Jit.Hot)]
        private void Add(int row, RowDifferences differences, bool endsUnit)
        {
            float weight = table.Weights[row];
            double[]? ofStretch = table.Units.Stretches is { } stretches ? _ofStretch[stretches.UnitOfRow[row]] : null;
            Span<float> residuals = stackalloc float[outputs.Length];
            for (int output = 0; output < residuals.Length; output++)
            {
                residuals[output] = outputs[output][row] - differences.Prediction(output);
                _residualSquares[output] += Math.Pow(weight * residuals[output], 2);
            }

            // The sums and the differences both lie feature by feature, so this reads them in order.
            for (int feature = 0, cell = 0; feature < model.Variables.Length; feature++)
            {
                for (int output = 0; output < residuals.Length; output++, cell++)
                {
                    ref Sums sums = ref _sums[cell];
                    float difference = differences.Of(feature, output);
                    double luck = weight * difference * residuals[output];
                    sums.Gain += luck + weight * difference * difference;
                    sums.RowSquares += luck * luck;
                    sums.OpenUnit += luck;
                    ofStretch?[cell] += luck;
                    if (endsUnit)
                    {
                        sums.UnitSquares += sums.OpenUnit * sums.OpenUnit;
                        sums.OpenUnit = 0;
                    }
                }
            }
        }

        private ReleaseGain GainOf(int feature, int output)
        {
            int cell = feature * outputs.Length + output;
            Sums sums = _sums[cell];
            if (_ofStretch.Length > 0)
            {
                sums.UnitSquares =
                    RowUnits.TwoWay(sums.UnitSquares, _ofStretch.Sum(stretch => stretch[cell] * stretch[cell]), sums.RowSquares);
            }

            // Rows that share a unit are worth fewer independent rows: this is the design effect.
            double designEffect = Math.Max(1, sums.UnitSquares / Math.Max(sums.RowSquares, 1e-300));
            double variance = Math.Max(_residualSquares[output] / _rows, LeastVariance) * designEffect;
            return new ReleaseGain(sums.Gain / variance, Math.Sqrt(sums.UnitSquares) / variance);
        }
    }
}
