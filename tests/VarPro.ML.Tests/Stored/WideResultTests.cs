using Microsoft.ML.Data;
using VarPro.ML.Reports;

namespace VarPro.ML.Tests.Stored;

public class WideResultTests
{
    [Fact]
    public void AResultOfThirtyThousandKeptSlotsAndItsReportStaySmall()
    {
        const int width = 30_000;
        const int classes = 6;
        Random random = Draws.For("wide result", 1);
        int[] labels = Draws.Repeat(1500, () => random.Next(classes));
        int Slot(int label) => random.Next(4) == 0 ? classes * random.Next(200) + label : random.Next(width);
        int[][] slots = Array.ConvertAll(labels, int[] (label) => [.. Draws.Repeat(150, () => Slot(label)).Distinct().Order()]);
        IDataView data = new ArrayView(labels.Length)
            .With("Label", Array.ConvertAll(labels, label => $"class {label}"))
            .WithVector("Features", width, row => new VBuffer<float>(
                width,
                slots[row].Length,
                Array.ConvertAll(slots[row], _ => 1f),
                slots[row]
            ));

        VarProResult result = data.RankSlots(new() { Cutoff = VarProCutoff.Top(width) });

        (string json, string page) = (result.ToJson(), result.ToHtml());
        Assert.InRange(result.Selected.Count, 29_500, width);
        Assert.InRange(json.Length, 1, 20_000_000);
        Assert.InRange(page.Length, 1, 2_000_000);
        Assert.Equal(Enumerable.Range(1, 1000 / classes), result.Features.Where(own => own.Effect.Count > 0).Select(own => own.Rank));
        Assert.Contains("The first 40 have charts", page, StringComparison.Ordinal);
        Assert.Contains("The first 2,000 have figures", page, StringComparison.Ordinal);
        Assert.Equal(json, VarProResult.FromJson(json).ToJson());
    }
}
