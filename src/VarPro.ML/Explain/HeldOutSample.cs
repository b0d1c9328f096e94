using System.Runtime.CompilerServices;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Explain;

/// <summary>Some rows' release differences and residuals, each from the fold that held it out. Arrays end in the row's place.</summary>
/// <param name="Table">The table, with each row as the fold that held it out saw it.</param>
/// <param name="Rows">The rows.</param>
/// <param name="Weights">Their weights, which undo any favour that the sample showed to rare classes.</param>
/// <param name="Differences">By feature, then output; null for a feature that no tree mentions.</param>
/// <param name="Residuals">By output.</param>
internal sealed record HeldOutSample(BinnedTable Table, int[] Rows, float[] Weights, float[][]?[] Differences, float[][] Residuals)
{
    /// <summary>Curves for more outputs than this would swamp a result.</summary>
    public const int MostOutputs = 24;

    private const int RowsInRun = 1024;

    public static HeldOutSample Of(KeptModel model, Target target, WorkerPool workers)
    {
        BinnedTable table = model.Folds.AsHeldOut();
        int[] rows = model.Folds.Rows;
        int outputs = Math.Min(MostOutputs, target.Outputs);
        float[][] Vectors() => Array.ConvertAll(new int[outputs], _ => new float[rows.Length]);
        double[] gains = table.SumByVariable(model.Gains);
        var sample = new HeldOutSample(
            table,
            rows,
            model.Folds.Weights,
            Array.ConvertAll(model.Released.Variables, variable => gains[variable] > 0 ? Vectors() : null),
            Vectors()
        );
        workers.Context.ForEach(
            (rows.Length + RowsInRun - 1) / RowsInRun,
            (run, _) => sample.Fill(run * RowsInRun, model, target),
            reportProgress: false
        );
        return sample;
    }

    /// <summary>Each row's group, given the group of each bin.</summary>
    [MethodImpl(Jit.Hot)]
    public byte[] GroupsOf(BinnedColumn column, byte[] groupOfBin)
    {
        ReadOnlySpan<byte> bins = column.AllBins(column.SparseRows is null ? [] : new byte[Table.Rows]);
        var groups = new byte[Rows.Length];
        for (int place = 0; place < groups.Length; place++)
            groups[place] = groupOfBin[bins[Rows[place]]];
        return groups;
    }

    [MethodImpl(Jit.Hot)]
    private void Fill(int start, KeptModel model, Target target)
    {
        var differences = new RowDifferences(model.Released.Trees, Differences.Length, target.Outputs);
        var bins = new byte[model.Released.Columns.Length];
        int[] mentioned = [.. Enumerable.Range(0, Differences.Length).Where(feature => Differences[feature] is not null)];
        for (int place = start; place < Math.Min(Rows.Length, start + RowsInRun); place++)
        {
            model.Released.Release(Rows[place], bins, differences);
            for (int output = 0; output < Residuals.Length; output++)
            {
                Residuals[output][place] = target.Plain[output].Values[Rows[place]] - differences.Prediction(output);
                foreach (int feature in mentioned)
                    Differences[feature]![output][place] = differences.Of(feature, output);
            }
        }
    }
}
