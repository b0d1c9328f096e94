using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Tests.Selecting;

/// <summary>Tables of groups by times.</summary>
public class PanelTests
{
    private static readonly string[] Features = [.. Enumerable.Range(1, 7).Select(Dataset.NameOf)];
    private static readonly VarProOptions Both = new() { RowGroupColumnName = "shop", OrderColumnName = "week" };

    [Fact]
    public void NeitherATraitNorASharedSeriesPassesOnMemory()
    {
        var findings = VarProCutoff.FalseDiscoveryRate(0.1);
        double FalseFindings(VarProOptions options) =>
            Enumerable
                .Range(1, 6)
                .Select(seed => DependentRows.Panel(Draws.For("panel", seed), shops: 40, weeks: 30, memory: 0.9))
                .Select(data => data.Columns().Rank(Features, options with { Cutoff = findings }).Names())
                .Average(names => names is ["x0001", .. var others] ? others.Length : 99);

        Assert.InRange(FalseFindings(Both), 0, 0.2);
        Assert.InRange(FalseFindings(Both with { OrderColumnName = null }), 1.5, 6);
        Assert.InRange(FalseFindings(Both with { RowGroupColumnName = null }), 1.5, 6);
    }

    [Theory]
    [InlineData("default")]
    [InlineData("fasttree")]
    [InlineData("oob")]
    public void ATraitAndASeriesThatMatterAreFound(string kind)
    {
        Dataset data = DependentRows.Panel(Draws.For("panel", 1), shops: 40, weeks: 40, memory: 0.3, effect: 2);
        VarProOptions options = kind switch
        {
            "fasttree" => Both with { Rules = VarProRules.FastTree },
            "oob" => Both with { Cutoff = VarProCutoff.OutOfBag },
            _ => Both,
        };

        VarProResult result = data.Columns().Rank(Features, options);

        Assert.Equal(data.Signal.Order(), result.Top(3));
        Assert.Subset(result.Names().ToHashSet(), data.Signal);
        Assert.Empty(result.Warnings);

        // The causes hold 9 of the label's variance of 11.25, and the levels of new shops and weeks cannot be known.
        Assert.InRange(result.SkillWithAll!.Value, 0.5, 0.8);
    }

    [Theory]
    [InlineData(20, 30)]
    [InlineData(300, 6)]
    [InlineData(8, 200)]
    public void TheOtherHalfOfAPanelIsPointedOut(int shops, int weeks)
    {
        Dataset data = DependentRows.Panel(Draws.For("panel", 1), shops, weeks, memory: 0);
        IDataView view = data.Columns();

        view.Rank([.. Features, "week"], new() { RowGroupColumnName = "shop" }).Warns("'week' looks like the time of a panel");
        view.Rank([.. Features, "shop"], new() { OrderColumnName = "week" }).Warns("'shop' looks like the group of a panel");
    }

    [Fact]
    public void AColumnThatMeetsTheGroupsAtRandomIsNoTime()
    {
        Random random = Draws.For("no panel", 1);
        Dataset data = Toy.Linear(1200).With("rooms", Draws.Repeat(1200, () => random.Next(30)));
        IDataView view = data.Columns().With("shop", Draws.Repeat(1200, () => random.Next(40)));

        Assert.Empty(view.Rank(data.Features.Keys, new() { RowGroupColumnName = "shop" }).Warnings);
    }

    [Fact]
    public void ASplitSharesNeitherAGroupNorAStretchAndEveryRowIsHeldOut()
    {
        int[] all = Indices.Upto(23 * 20);
        RowUnits units = RowUnits
            .Of(all.Select(row => row % 23))
            .CrossedWith(RowUnits.SingleRows(all.Length).Merged(row => row / 23, true));
        var context = new FitContext(1, 1);
        var folds = RowSplits.Folds(units, 4, repeats: 1, context);
        var subsamples = RowSplits.Subsamples(units, RowSplits.FullRing, RowSplits.FullRing, RandomStream.PaperSplits, context);

        foreach (RowSplits splits in new[] { folds, subsamples })
        {
            for (int split = 0; split < splits.Count; split++)
            {
                var rows = new int[all.Length];
                (Range growing, Range heldOut) = splits.Arrange(split, rows);
                Assert.Equal(all.Where(row => splits.IsGrowing(split, row)), rows[growing]);
                Assert.Equal(all.Where(row => splits.IsHeldOut(split, row)), rows[heldOut].Order());
                Assert.Empty(rows[growing].IntersectBy(rows[heldOut].Select(row => row % 23), row => row % 23));
                Assert.Empty(rows[growing].IntersectBy(rows[heldOut].Select(row => row / 23), row => row / 23));
            }
        }
        Assert.All(all, row => Assert.Single(Indices.Upto(folds.Count), split => folds.IsHeldOut(split, row)));
        Assert.All(all, row => Assert.Contains(Indices.Upto(subsamples.Count), split => subsamples.IsHeldOut(split, row)));
    }

    [Fact]
    public void TheVarianceOfASumCountsEachPairThatSharesAGroupOrAStretchOnce()
    {
        int[] rows = [0, 1, 2, 3];
        RowUnits units = RowUnits.Of([0, 0, 1, 1]).CrossedWith(RowUnits.Of([0, 1, 0, 1]));

        // The squares are 30; the pairs in a group give 2 (2 + 12), and those in a stretch 2 (3 + 8).
        Assert.Equal(80, units.VarianceOfSum(rows, [1, 2, 3, 4]));
    }
}
