using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Trees;

/// <summary>Checks that the vector to be scored is the one that a chain's trees read. Their thresholds mean nothing on any other.</summary>
internal static class ModelInput
{
    private const int RowsCompared = 5000;

    public static void Check(ITransformer[] before, ISingleFeaturePredictionTransformer<object> predictor, IDataView data, string column)
    {
        if (before.Length == 0)
            return;
        if (Prepared(before, data) is not { } prepared || prepared.Schema.GetColumnOrNull(predictor.FeatureColumnName) is null)
            return;
        if (SameValues(data, column, prepared, predictor.FeatureColumnName))
            return;

        // A normalizer that writes over its input changes the vector again each time that it is applied.
        bool wasNormalized =
            column == predictor.FeatureColumnName
            && data.Schema[column].IsNormalized()
            && data.Schema.Any(other => other.IsHidden && other.Name == column);
        if (wasNormalized || (column == predictor.FeatureColumnName && HoldsItsScores(predictor, data)))
            return;
        throw new VarProException(
            $"The model's trees read '{predictor.FeatureColumnName}' as the earlier steps of its chain leave it, and the data's '{column}' has other values. "
                + $"Select on '{predictor.FeatureColumnName}' in model.Transform(data)."
        );
    }

    /// <summary>Null if the steps do not accept the data, which then cannot be the chain's input.</summary>
    private static IDataView? Prepared(ITransformer[] steps, IDataView data)
    {
        try
        {
            return steps.Aggregate(data, (view, step) => step.Transform(view));
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return null;
        }
    }

    private static bool HoldsItsScores(ITransformer predictor, IDataView data) =>
        data.Schema.GetColumnOrNull("Score")?.Type == NumberDataViewType.Single
        && data.GetColumn<float>("Score")
            .Take(RowsCompared)
            .SequenceEqual(predictor.Transform(data).GetColumn<float>("Score").Take(RowsCompared));

    /// <summary>Both are read by one cursor, as two need not give the rows in the same order.</summary>
    private static bool SameValues(IDataView data, string column, IDataView prepared, string preparedColumn)
    {
        int copies = data.Schema.Count(other => other.Name == column);
        DataViewSchema.Column after = prepared.Schema[preparedColumn];
        if (prepared.Schema.Where(other => other.Name == column).Skip(copies - 1).Take(1).ToArray() is not [var before])
        {
            return data.Schema[column].Type.Equals(after.Type)
                && Rows(data, column).Zip(Rows(prepared, preparedColumn), Enumerable.SequenceEqual).All(same => same);
        }

        if (!before.Type.Equals(after.Type))
            return false;

        using DataViewRowCursor cursor = prepared.GetRowCursor(new[] { before, after }.DistinctBy(each => each.Index));
        ValueGetter<VBuffer<float>> readBefore = cursor.GetGetter<VBuffer<float>>(before);
        ValueGetter<VBuffer<float>> readAfter = cursor.GetGetter<VBuffer<float>>(after);
        VBuffer<float> first = default;
        VBuffer<float> second = default;
        while (cursor.Position < RowsCompared && cursor.MoveNext())
        {
            readBefore(ref first);
            readAfter(ref second);
            if (!first.Items().Where(item => item.Value != 0).SequenceEqual(second.Items().Where(item => item.Value != 0)))
                return false;
        }
        return true;
    }

    private static IEnumerable<float[]> Rows(IDataView data, string column) => data.GetColumn<float[]>(column).Take(RowsCompared);
}
