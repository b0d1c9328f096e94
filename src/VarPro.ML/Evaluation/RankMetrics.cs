using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>The metrics that go by the order of the predictions. Each is weighted, and is NaN if the rows cannot give it.</summary>
internal static class RankMetrics
{
    /// <summary>The chance that a row of the class has a higher probability of it than another row has. A tie counts as half.</summary>
    [MethodImpl(Jit.Hot)]
    public static Score Auc(Answers answers, int ofClass)
    {
        float[] labels = answers.Labels[ofClass];
        (int[] rankOf, double[] inClass, double[] all) = Tally(answers, ofClass);
        double others = all[^1] - inClass[^1];
        double InOrder(int row)
        {
            int rank = rankOf[row];
            double classAbove = (inClass[rank] + inClass[rank + 1]) / 2;
            return labels[row] > 0 ? others - ((all[rank] + all[rank + 1]) / 2 - classAbove) : classAbove;
        }
        return Metrics.Ratio(answers.Weights, InOrder, row => labels[row] > 0 ? others : inClass[^1], rowsInTerm: 2);
    }

    /// <summary>The area under precision against recall, in steps: the mean precision at which the rows of the class are found.</summary>
    public static Score AveragePrecision(Answers answers, int ofClass)
    {
        float[] labels = answers.Labels[ofClass];
        (int[] rankOf, double[] inClass, double[] all) = Tally(answers, ofClass);
        double Precision(int rank) => inClass[rank + 1] / all[rank + 1];
        Score area = Metrics.Ratio(answers.Weights, row => labels[row] * Precision(rankOf[row]), row => labels[row]);

        // A row also moves the precision of every row of the class that is found with it or after it.
        var gained = new double[all.Length];
        var diluted = new double[all.Length];
        for (int rank = all.Length - 2; rank >= 0; rank--)
        {
            double share = (inClass[rank + 1] - inClass[rank]) / all[rank + 1] / inClass[^1];
            gained[rank] = gained[rank + 1] + share;
            diluted[rank] = diluted[rank + 1] + share * Precision(rank);
        }
        for (int row = 0; row < labels.Length; row++)
            area.Influence[row] += (float)(answers.Weights[row] * (labels[row] * gained[rankOf[row]] - diluted[rankOf[row]]));
        return area;
    }

    /// <summary>Harrell's concordance: the chance that a row with the event has a higher risk than one that outlasted it.</summary>
    [MethodImpl(Jit.Hot)]
    public static Score Concordance(Answers answers, int output)
    {
        (int[] rankOf, int ranks) = Ranks(answers.Predicted[output]);
        int[][] byTime = answers.ByTime[output];
        var inOrder = new double[rankOf.Length];
        var pairs = new double[rankOf.Length];

        // Forward in time, a row meets the events before it. Backward, an event meets the rows that outlasted it.
        foreach (bool isForward in (ReadOnlySpan<bool>)[true, false])
        {
            var seen = new CumulativeWeights(ranks);
            for (int count = 0; count < byTime.Length; count++)
            {
                int[] tied = byTime[isForward ? count : ^(count + 1)];
                bool areEvents = answers.Labels[output][tied[0]] > 0;
                foreach (int row in isForward || areEvents ? tied : [])
                {
                    double riskier = (seen.Before(rankOf[row]) + seen.Before(rankOf[row] + 1)) / 2;
                    inOrder[row] += isForward ? riskier : seen.Total - riskier;
                    pairs[row] += seen.Total;
                }
                foreach (int row in !isForward || areEvents ? tied : [])
                    seen.Add(rankOf[row], answers.Weights[row]);
            }
        }
        return Metrics.Ratio(answers.Weights, row => inOrder[row], row => pairs[row], rowsInTerm: 2);
    }

    /// <summary>Each row's rank and, for each rank, the weight of the rows before it: those of the class, and all.</summary>
    [MethodImpl(Jit.Hot)]
    private static (int[] RankOf, double[] InClass, double[] All) Tally(Answers answers, int ofClass)
    {
        (int[] rankOf, int ranks) = Ranks(answers.Predicted[ofClass]);
        (float[] labels, float[] weights) = (answers.Labels[ofClass], answers.Weights);
        var inClass = new double[ranks + 1];
        var all = new double[ranks + 1];
        for (int row = 0; row < rankOf.Length; row++)
        {
            inClass[rankOf[row] + 1] += weights[row] * labels[row];
            all[rankOf[row] + 1] += weights[row];
        }
        for (int rank = 0; rank < ranks; rank++)
        {
            inClass[rank + 1] += inClass[rank];
            all[rank + 1] += all[rank];
        }
        return (rankOf, inClass, all);
    }

    /// <summary>The highest value has rank 0, and equal values share a rank.</summary>
    [MethodImpl(Jit.Hot)]
    private static (int[] RankOf, int Ranks) Ranks(float[] values)
    {
        (float[] sorted, int[] rows) = ([.. values], Indices.Upto(values.Length));
        Array.Sort(sorted, rows);
        var rankOf = new int[rows.Length];
        int rank = 0;
        for (int place = rows.Length - 2; place >= 0; place--)
            rankOf[rows[place]] = rank += Reals.One(sorted[place] != sorted[place + 1]);
        return (rankOf, rank + 1);
    }

    /// <summary>Fenwick's tree.</summary>
    private sealed class CumulativeWeights(int ranks)
    {
        private readonly double[] _sums = new double[ranks + 1];

        public double Total { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int rank, double weight)
        {
            Total += weight;
            for (int at = rank + 1; at < _sums.Length; at += at & -at)
                _sums[at] += weight;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Before(int rank)
        {
            double sum = 0;
            for (int at = rank; at > 0; at -= at & -at)
                sum += _sums[at];
            return sum;
        }
    }
}
