using Microsoft.Data.Analysis;
using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Pipelines;

public class ColumnSelectionTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void ColumnsOfEveryTypeAreScoredAndDroppedWhole()
    {
        Dataset source = Toy.With(1500, 9, 1, (x, noise) =>
            x[0] + Math.Sign(x[1]) + Math.Sign(x[2]) + Math.Sign(x[3]) + x[4] + x[5] + 0.5 * noise
        );
        T[] From<T>(int number, Converter<float, T> convert) => Array.ConvertAll(source.Numbers(Dataset.NameOf(number)), convert);
        float[][] x = [.. source.Features.Values.Cast<float[]>()];
        IDataView raw = new ArrayView(1500)
            .With("Label", source.Label)
            .With("other", x[0])
            .With("count", From(1, value => (int)(10 * value)))
            .With("flag", From(2, value => value > 0))
            .With("text", From(3, value => value > 0 ? "up" : "down"))
            .With("key", From(4, value => value > 0 ? "p" : "q"))
            .With("day", From(5, value => new DateTime(2020, 1, 1).AddDays(100 * value)))
            .WithVector("pair", 2, row => new(2, [x[5][row], x[6][row]]))
            .WithVector("idle", 2, row => new(2, [x[7][row], x[8][row]]));
        IDataView data = _ml.Transforms.Conversion.MapValueToKey("key").Fit(raw).Transform(raw);

        VarProTransformer selection = _ml
            .Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(["count", "flag", "text", "key", "day", "pair", "idle"])
            .Fit(data);

        Assert.Equal(["Label", "count", "day", "flag", "key", "other", "pair", "text"], Visible(selection.Transform(data)));
        Toy.Refused(() => selection.Transform(source.Columns()), "no column");
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void ItSavesLoadsAndPredictsWhetherOrNotAnythingIsDropped(int kept)
    {
        using var folder = new Folder();
        IDataView data = Houses.View(1);
        VarProTransformer selection = _ml
            .Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(Houses.Features, options: new() { Cutoff = VarProCutoff.Top(kept) })
            .Fit(data);
        ITransformer model = selection.Append(_ml.Transforms.CopyColumns("Score", "Size").Fit(data));

        _ml.Model.Save(model, data.Schema, folder["chain.zip"]);
        _ml.Model.Save(selection, data.Schema, folder["alone.zip"]);

        Assert.Equal(kept + 1, Visible(_ml.Model.Load(folder["alone.zip"], out _).Transform(data)).Length);
        Assert.Equal(data.GetColumn<float>("Size"), Tool.StockScores(folder["chain.zip"], data));
        using PredictionEngine<House, Price> engine = _ml.Model.CreatePredictionEngine<House, Price>(model);
        Assert.Equal(3, engine.Predict(new House { Size = 3 }).Score);
    }

    [Fact]
    public void ADataFrameIsAnInputAndAResultIsADataView()
    {
        DataFrame frame = Houses.View(1).ToDataFrame(-1);

        VarProResult result = frame.Rank(Houses.Features);

        Assert.Equal(Houses.View(1).Rank(Houses.Features).Scores(), result.Scores());
        DataFrame table = result.ToDataView().ToDataFrame();
        Assert.Equal(
            result.Features.Select(feature => (feature.Name, feature.Importance, feature.Selected)),
            table.Rows.Select(row => ((string)row["Name"], (double)row["Importance"], (bool)row["Selected"]))
        );
    }

    private static string[] Visible(IDataView data) =>
        [.. data.Schema.Where(column => !column.IsHidden).Select(column => column.Name).Order(StringComparer.Ordinal)];
}
