using System.Reflection;
using System.Runtime.CompilerServices;
using VarPro.ML.Data;
using VarPro.ML.Explaining;
using VarPro.ML.Importance;
using VarPro.ML.Inference;
using VarPro.ML.Running;
using VarPro.ML.Targets;

namespace VarPro.ML.Selection;

/// <summary>
/// A small first fit spends most of its time compiling, on one thread. So a process's first fit has an idle thread run
/// the conditional test on a toy table, while the real data is read, and then compile the last stages. No result depends on it.
/// </summary>
internal static class WarmUp
{
    private const int Rows = 96;

    private static int _hasBegun;

    public static void Begin(FitContext context)
    {
        if (context.Threads > 1 && Interlocked.Exchange(ref _hasBegun, 1) == 0)
            new Thread(Run) { IsBackground = true }.Start();
    }

    private static void Run()
    {
        TestToyTable();
        Type[] late =
        [
            typeof(StrongestRules),
            typeof(Explanations),
            typeof(KeptModel),
            typeof(HeldOutSample),
            typeof(RowDifferences),
            typeof(EffectCurves),
            typeof(FamiliarityFit),
            typeof(Familiarity),
            typeof(Interactions),
        ];
        Array.ForEach(late, Compile);
    }

    private static void Compile(Type type)
    {
        const BindingFlags own =
            BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance;
        foreach (MethodInfo method in type.GetMethods(own))
        {
            if (!method.ContainsGenericParameters && !method.IsDefined(typeof(CompilerGeneratedAttribute)))
                RuntimeHelpers.PrepareMethod(method.MethodHandle);
        }
    }

    private static void TestToyTable()
    {
        var scale = BinScale.Numeric("", [1, 2, 3]);
        var columns = new BinnedColumn[3];
        var label = new double[Rows];
        for (int column = 0; column < columns.Length; column++)
        {
            var bins = new byte[Rows];
            for (int row = 0; row < Rows; row++)
            {
                bins[row] = (byte)(1 + (column == 0 ? row / 4 : row) % 4);
                label[row] = (1 + label[row]) * bins[row];
            }
            columns[column] = BinnedColumn.Dense(scale, bins);
        }
        var weights = new float[Rows];
        Array.Fill(weights, 1);
        var table = new BinnedTable(Rows, columns, [0, 1, 2], 3) { Weights = weights, Units = RowUnits.SingleRows(Rows) };
        Output output = Output.Standardised(label, weights);
        var target = new Target(VarProTask.Regression, [""], [output.Values], [output]);
        ConditionalTest.Run(table, target, new SearchHints([0, 1, 2], [(0, 1)]), new FitContext(seed: 0, threads: 1)).StandIns();
    }
}
