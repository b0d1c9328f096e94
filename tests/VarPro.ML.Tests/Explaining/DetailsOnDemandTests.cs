using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Selection;

namespace VarPro.ML.Tests.Explaining;

/// <summary>A fit only selects. What explains is made when it is first asked for, from a bounded sample.</summary>
public class DetailsOnDemandTests
{
    [Fact]
    public void APipelineMakesNoDetailsUntilOneIsRead()
    {
        var ml = new MLContext(1);
        IDataView data = Toy.Linear().Vector();
        ITransformer model = ml
            .Transforms.NormalizeMinMax("Features")
            .Append(ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features"))
            .Fit(data);
        ml.Model.Save(model, data.Schema, new MemoryStream());

        VarProResult result = model.GetVarProResult().WithCutoff(VarProCutoff.Top(1));

        Assert.Contains("1 of 6", result.ToString(), StringComparison.Ordinal);
        Assert.False(result.Summary.Details.IsValueCreated);
        Assert.NotEmpty(result.Features[0].Effect);
        Assert.True(result.Summary.Details.IsValueCreated);
    }

    [Theory]
    [InlineData(30_000, false)]
    [InlineData(2000, true)]
    public void AResultHoldsNoDataViewAndOnlyASmallTableUntilItsDetailsAndPathAreMade(int rows, bool isHeldAtFirst)
    {
        (VarProResult result, WeakReference view, WeakReference column) = Fit(rows);

        GC.Collect();
        Assert.Equal((false, isHeldAtFirst), (view.IsAlive, column.IsAlive));
        VarProEffectPoint[] effect = [.. result["x0001"].Effect];
        Assert.NotNull(result.Path);
        GC.Collect();

        Assert.False(column.IsAlive);
        Assert.All(effect[1..^1], point => Assert.Equal(2 * point.Value!.Value, point.Effect, 0.4));
        Assert.InRange(result["x0001"].PaperScore, 2, 1000);
        Assert.NotEmpty(result["x0001"].StrongestRules);
    }

    [Fact]
    public void DetailsAreTheSameFromAnyThreadAndOutliveTheFitsToken()
    {
        Random random = Draws.For("later", 1);
        int[] codes = Draws.Repeat(3000, () => random.Next(300));
        Dataset data = Toy.Linear(3000).With("code", Array.ConvertAll(codes, code => $"c{code}"));
        data = data with { Label = data.Numbers("Label").Zip(codes, (label, code) => label + code % 3).ToArray() };
        using var source = new CancellationTokenSource();
        VarProResult result = data.Select(new() { CancellationToken = source.Token, NumberOfThreads = 3 });
        source.Cancel();

        string[] read = [.. Enumerable.Range(0, 4).AsParallel().Select(_ => result.ToJson())];

        Assert.Equal([data.Select(new() { NumberOfThreads = 1 }).ToJson()], read.Distinct());
    }

    [Fact]
    public void ARareClassOfALargeTableIsExplainedAtItsTrueRate()
    {
        Random random = Draws.For("rare details", 1);
        Dataset data = Toy.With(60_000, 3, 1, (x, _) => random.NextDouble() < (x[0] > 0 ? 0.02 : 0.002));

        VarProEffectPoint[] effect = [.. data.Select()["x0001"].Effect];

        Assert.Equal(0.009, effect.Where(point => point.Value > 0.3).Average(point => point.Effect), 0.003);
        Assert.Equal(-0.009, effect.Where(point => point.Value < -0.3).Average(point => point.Effect), 0.003);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (VarProResult Result, WeakReference View, WeakReference Column) Fit(int rows)
    {
        Dataset data = Toy.Linear(rows);
        IDataView view = data.Columns();
        var roles = new ColumnRoles([.. data.Features.Keys], null, "Label", new VarProOptions { NumberOfThreads = 1 });
        SelectionRun run = Selector.Run(view, roles, seed: 1);
        BinnedColumn first = run.Data.Table.Columns[0];
        return (run.Result, new WeakReference(view), new WeakReference(first.Bins));
    }
}
