using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>
/// Scores predictions so that 0 is guessing and 1 is perfect: R², or twice the concordance less 1 for classes and survival.
/// </summary>
internal sealed class Skill
{
    private const int Buckets = 4096;

    private readonly Target _target;
    private readonly float[] _weights;
    private readonly int[] _rows;
    private readonly Outcomes[]? _outcomes;
    private readonly float[] _means;

    /// <param name="target">The target.</param>
    /// <param name="table">The table, with the user's weights.</param>
    /// <param name="rows">The rows that are scored.</param>
    public Skill(Target target, BinnedTable table, int[] rows)
    {
        _target = target;
        _rows = rows;
        _weights = Array.ConvertAll(rows, row => table.Weights[row]);
        _outcomes = target.Task == VarProTask.Regression ? null : [.. Enumerable.Range(0, target.Outputs).Select(OutcomesOf)];

        // The outputs have mean 0, but the user's validation rows can have another.
        float MeanOf(Output output) => (float)(Kernels.Dot([.. rows.Select(row => output.Values[row])], _weights) / Kernels.Sum(_weights));
        _means = Array.ConvertAll(target.Plain, output => table.Units.OfTraining is null ? 0 : MeanOf(output));
    }

    /// <summary>The skill averaged over the outputs. Each row's influence on it is added to <paramref name="influence"/>.</summary>
    /// <param name="predictions">By observed output, then place among the rows.</param>
    /// <param name="influence">By place among the rows. The squares add up to the skill's variance.</param>
    [MethodImpl(Jit.Hot)]
    public double Of(float[][] predictions, float[] influence)
    {
        double mean = 0;
        var gained = new float[_rows.Length];
        var possible = new float[_rows.Length];
        int outputs = _target.Outputs;
        for (int output = 0; output < outputs; output++)
        {
            if (_outcomes is null)
                SquaredErrors(output, predictions, gained, possible);
            else
                Pairs(_outcomes[output], predictions[output], gained, possible);
            double total = Math.Max(Kernels.Sum(possible), 1e-30);
            double skill = Kernels.Sum(gained) / total;
            mean += skill / outputs;

            // A pair is counted for both of its rows, which doubles the total.
            double share = (_outcomes is null ? 1 : 2) / total / outputs;
            Kernels.AddTo(influence, gained, share);
            Kernels.AddTo(influence, possible, -share * skill);
        }
        return mean;
    }

    /// <summary>Always of the label as given. A model of the bent label predicts it too, in its own units.</summary>
    [MethodImpl(Jit.Hot)]
    private void SquaredErrors(int output, float[][] predictions, float[] gained, float[] possible)
    {
        float[] given = _target.Plain[output].Values;
        float[] own = predictions[_target.FollowsTails ? _target.Outputs + output : output];
        float factor = _target.FollowsTails || _target.Unbending.Length == 0 ? 1 : (float)_target.Unbending[output];
        for (int place = 0; place < _rows.Length; place++)
        {
            float value = given[_rows[place]] - _means[output];
            float predicted = factor * own[place] - _means[output];
            possible[place] = _weights[place] * value * value;
            gained[place] = _weights[place] * predicted * (2 * value - predicted);
        }
    }

    /// <summary>
    /// For each row, its pairs that are in the right order less those in the wrong one, and all its pairs that can be told.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void Pairs(Outcomes outcomes, float[] predictions, float[] gained, float[] possible)
    {
        Array.Clear(gained);
        Array.Clear(possible);
        float least = predictions.Min();
        float scale = (Buckets - 1) / Math.Max(predictions.Max() - least, 1e-6f);

        // Forward, a row meets the events before it. Backward, an event meets the rows that outlasted it.
        foreach (int way in (ReadOnlySpan<int>)[1, -1])
        {
            var seen = new CumulativeWeights(Buckets);
            for (int count = 0; count < outcomes.Ties.Length; count++)
            {
                int[] tied = outcomes.Ties[way > 0 ? count : ^(count + 1)];
                bool areEvents = outcomes.IsEvent[tied[0]];
                for (int i = 0; i < tied.Length && (way > 0 || areEvents); i++)
                {
                    int place = tied[i];
                    int bucket = (int)((predictions[place] - least) * scale);
                    double aboveLessBelow = seen.Total - seen.Below(bucket + 1) - seen.Below(bucket);
                    gained[place] += (float)(way * outcomes.Sign * _weights[place] * aboveLessBelow);
                    possible[place] += (float)(_weights[place] * seen.Total);
                }
                for (int i = 0; i < tied.Length && (way < 0 || areEvents); i++)
                    seen.Add((int)((predictions[tied[i]] - least) * scale), _weights[tied[i]]);
            }
        }
    }

    /// <summary>A class is an event that its own rows have at once, and that the others outlast.</summary>
    private Outcomes OutcomesOf(int output)
    {
        if (_target.Survival is not { } survival)
        {
            bool[] inClass = Array.ConvertAll(_rows, row => _target.Observed[output][row] > 0);
            return new Outcomes(
                [.. Indices.Upto(_rows.Length).GroupBy(place => inClass[place]).OrderBy(same => !same.Key).Select(same => same.ToArray())],
                inClass,
                1
            );
        }

        // At a horizon the output is a time lived or a chance of living, which falls as the risk rises.
        double horizon = _target.Horizons.Length > 0 ? _target.Horizons[output] : double.MaxValue;
        bool[] isEvent = Array.ConvertAll(_rows, row => survival.IsEvent[row] && survival.Time[row] <= horizon);
        IEnumerable<int[]> ties = Indices
            .Upto(_rows.Length)
            .GroupBy(place => (survival.Time[_rows[place]], !isEvent[place]))
            .OrderBy(same => same.Key)
            .Select(same => same.ToArray());
        return new Outcomes([.. ties], isEvent, _target.Horizons.Length > 0 ? -1 : 1);
    }

    /// <summary>The places in order of time, with events before those censored at the same time.</summary>
    private sealed record Outcomes(int[][] Ties, bool[] IsEvent, int Sign);

    /// <summary>Fenwick's tree.</summary>
    private sealed class CumulativeWeights(int buckets)
    {
        private readonly double[] _sums = new double[buckets + 1];

        public double Total { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int bucket, double weight)
        {
            Total += weight;
            for (int at = bucket + 1; at < _sums.Length; at += at & -at)
                _sums[at] += weight;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Below(int bucket)
        {
            double sum = 0;
            for (int at = bucket; at > 0; at -= at & -at)
                sum += _sums[at];
            return sum;
        }
    }
}
