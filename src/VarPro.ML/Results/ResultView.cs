using Microsoft.ML;

namespace VarPro.ML.Results;

internal static class ResultView
{
    public static IDataView Of(VarProResult result) =>
        new MLContext(0).Data.LoadFromEnumerable(
            result
                .Features.Select(feature => new Row(
                    feature.Name,
                    feature.Rank,
                    feature.Importance,
                    feature.StandardError,
                    feature.PaperScore,
                    feature.PValue ?? double.NaN,
                    feature.QValue ?? double.NaN,
                    feature.Selected,
                    feature.Status.ToString(),
                    feature.Share ?? double.NaN,
                    feature.Frequency ?? double.NaN,
                    feature.Reason,
                    feature.ModelLoss ?? double.NaN,
                    feature.ModelLossStandardError ?? double.NaN
                ))
                .ToList()
        );

    private sealed record Row(
        string Name,
        int Rank,
        double Importance,
        double StandardError,
        double PaperScore,
        double PValue,
        double QValue,
        bool Selected,
        string Status,
        double Share,
        double Frequency,
        string Reason,
        double ModelLoss,
        double ModelLossStandardError
    );
}
