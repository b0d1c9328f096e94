using System.Runtime.CompilerServices;
using VarPro.ML.Data;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>What the held-out rows say about one variable's release, in units of the residual variance.</summary>
/// <param name="Move">The sum of squared moves: how much the rules lean on the variable.</param>
/// <param name="Gain">The sum of moves times released residuals: how much of that the held-out labels confirm.</param>
/// <param name="GainError">The standard error of the gain.</param>
internal readonly record struct ReleaseGain(double Move, double Gain, double GainError);

/// <summary>
/// Sums over held-out rows. With d a row's move for a variable and e its residual, the gain (e + d) d is positive on
/// average only if the moves point toward the truth.
/// </summary>
internal static class ReleaseGains
{
    // Blocks are fixed by the data and added in order, so the thread count cannot change the sums.
    private const int RowsInBlock = 8000;
    private const int FewestBlocks = 2;
    private const int MostBlocks = 48;

    /// <summary>For each variable its gain by output and then overall; null if no rule mentions it.</summary>
    public static ReleaseGain[]?[] Measure(ReleasedModel[] models, RowSplits splits, float[][] outputs, WorkerPool workers)
    {
        workers.Context.BeginStage("Scoring held-out rows");
        BinnedTable table = workers.Table;
        int[] mentioned = [.. models.SelectMany(model => model.Reliance.Keys).Distinct().Order()];
        var indexOf = new int[table.Variables];
        Array.Fill(indexOf, -1);
        for (int index = 0; index < mentioned.Length; index++)
            indexOf[mentioned[index]] = index;

        RowUnits units = table.Units;
        int blocks = Math.Min(units.Count, Math.Clamp(table.Rows / RowsInBlock / FewestBlocks * FewestBlocks, FewestBlocks, MostBlocks));
        var moves = new HeldOutMoves?[workers.Context.Threads];
        var tallies = new Tally[blocks];
        workers.Context.ForEach(blocks, (block, worker) =>
        {
            HeldOutMoves own = moves[worker] ??= new HeldOutMoves(
                table,
                splits,
                models,
                indexOf,
                outputs.Length,
                workers.WorkspaceOf(worker)
            );
            tallies[block] = new Tally(table, outputs, mentioned.Length);
            int end = units.Start[(block + 1L) * units.Count / blocks];
            for (int start = units.Start[(long)block * units.Count / blocks]; start < end; start += own.RunRows)
            {
                workers.Context.Cancellation.ThrowIfCancellationRequested();
                ReadOnlySpan<int> rows = units.Rows.AsSpan(start, Math.Min(own.RunRows, end - start));
                own.Compute(rows);
                tallies[block].Add(start, rows, own);
            }
        });
        foreach (Tally tally in tallies.Skip(1))
            tallies[0].Add(tally);
        return Array.ConvertAll(indexOf, index => index < 0 ? null : tallies[0].GainsOf(index));
    }

    private struct Sums
    {
        public double Move;
        public double Gain;
        public double RowSquares;
        public double UnitSquares;
        public double OpenUnit;
    }

    private sealed class Tally(BinnedTable table, float[][] outputs, int variables)
    {
        private readonly Sums[] _sums = new Sums[variables * outputs.Length];
        private readonly double[] _residualSquares = new double[outputs.Length];

        /// <param name="start">Where the rows start among the units' rows.</param>
        /// <param name="rows">A run of rows.</param>
        /// <param name="moves">Their moves.</param>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(int start, ReadOnlySpan<int> rows, HeldOutMoves moves)
        {
            Span<float> weights = stackalloc float[rows.Length];
            Span<float> residuals = stackalloc float[rows.Length];
            Span<bool> endsUnit = stackalloc bool[rows.Length];
            for (int place = 0; place < rows.Length; place++)
            {
                weights[place] = table.Weights[rows[place]];
                endsUnit[place] = table.Units.Start[table.Units.UnitOfRow[rows[place]] + 1] == start + place + 1;
            }
            for (int output = 0; output < outputs.Length; output++)
            {
                ReadOnlySpan<float> predictions = moves.Predictions(output);
                for (int place = 0; place < rows.Length; place++)
                {
                    residuals[place] = outputs[output][rows[place]] - predictions[place];
                    _residualSquares[output] += Math.Pow(weights[place] * residuals[place], 2);
                }
                for (int index = 0; index < variables; index++)
                    Add(ref _sums[index * outputs.Length + output], moves.Moves(index, output), residuals, weights, endsUnit);
            }
        }

        public void Add(Tally other)
        {
            for (int output = 0; output < outputs.Length; output++)
                _residualSquares[output] += other._residualSquares[output];
            for (int cell = 0; cell < _sums.Length; cell++)
            {
                _sums[cell].Move += other._sums[cell].Move;
                _sums[cell].Gain += other._sums[cell].Gain;
                _sums[cell].RowSquares += other._sums[cell].RowSquares;
                _sums[cell].UnitSquares += other._sums[cell].UnitSquares;
            }
        }

        /// <summary>
        /// The overall gain is the outputs' mean, or the best one's after allowing for their number, as a rare class may need.
        /// </summary>
        public ReleaseGain[] GainsOf(int index)
        {
            ReleaseGain[] own =
            [
                .. Enumerable.Range(0, outputs.Length).Select(output => GainOf(_sums[index * outputs.Length + output], output)),
            ];
            ReleaseGain best = own.MaxBy(gain => gain.Gain);
            double allowance = 1 + Math.Log(own.Length);
            var mean = new ReleaseGain(own.Average(gain => gain.Move), own.Average(gain => gain.Gain), own.Average(gain => gain.GainError));
            return
            [
                .. own,
                mean.Gain >= best.Gain / allowance
                    ? mean
                    : new ReleaseGain(best.Move / allowance, best.Gain / allowance, best.GainError / allowance),
            ];
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Add(
            ref Sums total,
            ReadOnlySpan<float> moves,
            ReadOnlySpan<float> residuals,
            ReadOnlySpan<float> weights,
            ReadOnlySpan<bool> endsUnit
        )
        {
            Sums sums = total;
            for (int place = 0; place < moves.Length; place++)
            {
                float weighted = weights[place] * moves[place];
                double gain = weighted * (residuals[place] + moves[place]);
                sums.Move += weighted * moves[place];
                sums.Gain += gain;
                sums.RowSquares += gain * gain;
                sums.OpenUnit += gain;
                if (endsUnit[place])
                {
                    sums.UnitSquares += sums.OpenUnit * sums.OpenUnit;
                    sums.OpenUnit = 0;
                }
            }
            total = sums;
        }

        private ReleaseGain GainOf(Sums sums, int output)
        {
            // Rows that share a unit are worth fewer independent rows: this is the design effect.
            double designEffect = Math.Max(1, sums.UnitSquares / Math.Max(sums.RowSquares, 1e-300));
            double variance = Math.Max(_residualSquares[output] / table.Rows, 1e-3) * designEffect;
            double error = Math.Sqrt(Math.Max(sums.UnitSquares - sums.Gain * sums.Gain / table.Units.Count, 0));
            return new ReleaseGain(sums.Move / variance, sums.Gain / variance, error / variance);
        }
    }
}
