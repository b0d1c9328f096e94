using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>A rule set, and the split whose held-out rows did not shape it.</summary>
internal sealed record HeldOutRules(RuleSet Rules, RowSplits Splits, int Split);

/// <summary>Finds, for some variables, the rules whose held-out mean moves most clearly when the variable is released.</summary>
internal static class StrongestRules
{
    private const int RulesForVariable = 3;

    // Held out. The mean of fewer is mostly chance, and the search would favour it for that.
    private const int FewestRows = 10;

    public static Dictionary<int, VarProRuleExample[]> Find(int[] variables, List<HeldOutRules> examples, Target target, WorkerPool workers)
    {
        workers.Context.BeginStage("Describing rules");
        var wanted = new bool[workers.Table.Variables];
        Array.ForEach(variables, variable => wanted[variable] = true);
        float[][] outputs = target.PlainValues;
        var found = new List<Candidate>[examples.Count];
        workers.ForEach(examples.Count, (index, workspace) =>
        {
            (RuleSet rules, RowSplits splits, int split) = examples[index];
            workspace = workspace.On(workers.Table.SeenBy(splits, split, workers.Context.Cancellation));
            Span<int> rows = workspace.Rows.AsSpan(splits.Arrange(split, workspace.Rows).HeldOut);
            rows = workers.Context.Random(RandomStream.RuleExamples, split).Thin(rows, WorkerPool.MostRowsInTree, rows);
            workspace.Sums.Compute(rules, rows, outputs);
            found[index] = Best(rules, workspace.Sums, rows, wanted, outputs.Length);
        });

        var described = new Dictionary<int, VarProRuleExample[]>();
        foreach (IGrouping<int, Candidate> ofVariable in found.SelectMany(some => some).GroupBy(candidate => candidate.Variable))
        {
            described[ofVariable.Key] =
            [
                .. ofVariable
                    .OrderByDescending(candidate => candidate.Strength)
                    .Select(candidate =>
                    {
                        Output units = target.Plain[candidate.Output];

                        // Standardising leaves a share of 0 a little below it.
                        double InOwnUnits(double mean) =>
                            target.Task == VarProTask.Classification ? Math.Round(units.InOwnUnits(mean), 6) + 0.0 : units.InOwnUnits(mean);
                        return new VarProRuleExample(
                            candidate.Rules.Describe(workers.Table, candidate.Rule),
                            target.NameOf(candidate.Output),
                            candidate.Rows,
                            InOwnUnits(candidate.Inside),
                            InOwnUnits(candidate.Released)
                        );
                    })
                    .DistinctBy(example => example.Text)
                    .Take(RulesForVariable),
            ];
        }
        return described;
    }

    /// <summary>The set's strongest rule for each wanted variable. Short rules are preferred, being easier to read.</summary>
    [MethodImpl(Jit.Hot)]
    private static List<Candidate> Best(RuleSet rules, ReleaseSums sums, ReadOnlySpan<int> rows, bool[] wanted, int outputs)
    {
        var counts = new int[rules.Splits.Length + 1];
        foreach (int row in rows)
            counts[sums.RuleOfRow[row]]++;
        var best = new Dictionary<int, Candidate>();
        for (int rule = 0; rule < rules.Rules; rule++)
        {
            int first = rules.PairStart[rule],
                end = rules.PairStart[rule + 1];
            for (int pair = first; pair < end && counts[rule] >= FewestRows; pair++)
            {
                int variable = rules.PairVariable[pair];
                for (int output = 0; output < outputs && wanted[variable]; output++)
                {
                    double strength = Math.Abs(sums.Difference(rule, pair, output)) * Math.Sqrt(sums.Weight(rule) / (end - first));
                    if (strength > (best.TryGetValue(variable, out Candidate? rival) ? rival.Strength : 0))
                    {
                        best[variable] = new Candidate(
                            variable,
                            strength,
                            rules,
                            rule,
                            output,
                            counts[rule],
                            sums.Sum(rule, output) / sums.Weight(rule),
                            sums.ReleasedSum(rule, pair, output) / sums.ReleasedWeight(rule, pair)
                        );
                    }
                }
            }
        }
        return [.. best.Values];
    }

    private sealed record Candidate(
        int Variable,
        double Strength,
        RuleSet Rules,
        int Rule,
        int Output,
        int Rows,
        double Inside,
        double Released
    );
}
