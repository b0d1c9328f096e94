using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static VarPro.ML.Tests.Support.RandomTables;

namespace VarPro.ML.Tests.Engine;

public class SkillTests
{
    [Fact]
    public void EachMeasureMatchesItsDefinition() => ForSeeds(30, random =>
        {
            BinnedTable table = Table(random, 60, 1);
            int[] rows = Indices.Upto(table.Rows);
            float[] predicted = Draws.Repeat(table.Rows, () => (float)random.Next(8));
            float[] label = Draws.Repeat(table.Rows, () => (float)random.Normal());
            var times = new SurvivalTimes(
                Draws.Repeat(table.Rows, () => (double)random.Next(10)),
                Draws.Repeat(table.Rows, () => random.Next(3) > 0),
                table.Weights
            );
            var target = new Target(VarProTask.Regression, [""], [label], [new Output(label, 0, 1)]);
            double Measured(VarProTask task) =>
                new Skill(target with { Task = task, Survival = task == VarProTask.Survival ? times : null }, table, rows).Of(
                    [predicted],
                    new float[table.Rows]
                );
            double OverPairs(Func<int, int, bool> isRiskier)
            {
                (int A, int B)[] pairs = [.. from a in rows from b in rows where isRiskier(a, b) select (a, b)];
                return pairs.Sum(pair =>
                        (double)table.Weights[pair.A] * table.Weights[pair.B] * Math.Sign(predicted[pair.A] - predicted[pair.B])
                    ) / pairs.Sum(pair => (double)table.Weights[pair.A] * table.Weights[pair.B]);
            }

            double errors = rows.Sum(row => table.Weights[row] * Math.Pow(label[row] - predicted[row], 2));
            Assert.Equal(1 - errors / rows.Sum(row => table.Weights[row] * Math.Pow(label[row], 2)), Measured(VarProTask.Regression), 1e-4);
            Assert.Equal(OverPairs((a, b) => label[a] > 0 && label[b] <= 0), Measured(VarProTask.Classification), 1e-5);
            Assert.Equal(
                OverPairs(
                    (a, b) => times.IsEvent[a] && (times.Time[a] < times.Time[b] || (times.Time[a] == times.Time[b] && !times.IsEvent[b]))
                ),
                Measured(VarProTask.Survival),
                1e-5
            );
        });

    [Theory]
    [InlineData(0.001, true, true)]
    [InlineData(0.05, true, false)]
    [InlineData(0.05, false, true)]
    public void OnAFlatCurveOnlyAPreciseEstimateProvesThatDroppingIsSafe(double error, bool needsProof, bool allows) =>
        Assert.Equal(allows, SkillCurves.At(Curve(error, 0.4, 0.6, 0.6, 0.6, 0.6), 2).Allows(needsProof));

    [Fact]
    public void ACurveThatRisesToItsEndAllowsNoDropping() =>
        Assert.All(Enumerable.Range(0, 17), count =>
            Assert.Equal(count == 16, SkillCurves.At(Curve(0.001, 0.1, 0.2, 0.3, 0.4, 0.8), count).Allows(needsProof: false))
        );

    [Theory]
    [InlineData(0.01, 4)]
    [InlineData(0.25, 2)]
    [InlineData(0.9, 0)]
    public void TheSmallestSetIsJudgedAgainstTheBestAndASharpTurnIsKept(double tolerance, int kept) =>
        Assert.Equal(kept, SkillCurves.Smallest(Curve(0.001, 0.2, 0.5, 0.7, 0.7, 0.5), tolerance));

    /// <summary>Skills on 1, 2, 4, ... features.</summary>
    private static VarProSkillPoint[] Curve(double error, params double[] skills) =>
        [
            new(0, 0, error),
            .. skills.Select((skill, step) => new VarProSkillPoint(1 << step, skill, step == skills.Length - 1 ? 0 : error)),
        ];
}
