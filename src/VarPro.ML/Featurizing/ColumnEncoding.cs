using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Featurizing;

/// <summary>Raw columns to one vector of Single with no missing value, by stock transforms alone.</summary>
internal static class ColumnEncoding
{
    public static IEstimator<ITransformer> Estimator(MLContext ml, List<EncodingStep> steps) =>
        steps.Aggregate(new EstimatorChain<ITransformer>(), (chain, step) => chain.Append(step.Make(ml)));

    /// <param name="output">The vector's name.</param>
    /// <param name="columns">The columns, which stay as they are.</param>
    /// <param name="takenNames">Names that the columns made on the way must not hide.</param>
    public static List<EncodingStep> Steps(string output, RawColumn[] columns, IEnumerable<string> takenNames)
    {
        HashSet<string> taken = [.. takenNames, output];
        Dictionary<string, string> encoded = columns.ToDictionary(
            column => column.Name,
            column =>
            {
                string name = column.Name;
                while (column.Type != NumberDataViewType.Single && !taken.Add(name += "_")) { }
                return name;
            }
        );
        var steps = new List<EncodingStep>();
        Add(StepKind.ToDouble, column => column.NeedsDouble, isFirst: true);
        AddEach(StepKind.UnsetDateToMissing, column => column is { IsDate: true, NeedsDouble: true }, isFirst: false);
        Add(StepKind.ScaleToRange, column => column.NeedsDouble, isFirst: false);
        Add(StepKind.ToSingle, column => column.NeedsDouble, isFirst: false);
        Add(StepKind.ToSingle, column => column is { IsOtherNumber: true, NeedsDouble: false }, isFirst: true);
        Add(StepKind.OneHot, column => column is { Type: TextDataViewType, IsFreeText: false }, isFirst: true);
        Add(StepKind.KeyToVector, column => column.IsKey, isFirst: true);
        AddEach(StepKind.Text, column => column.IsFreeText, isFirst: true);
        steps.Add(new EncodingStep(StepKind.Concatenate, Array.ConvertAll(columns, column => (output, encoded[column.Name]))));

        // FastTree would drop every row that has a missing value, and linear trainers need columns of one scale.
        steps.Add(new EncodingStep(StepKind.FillMissing, [(output, output)]));
        steps.Add(new EncodingStep(StepKind.ScaleKeepingZero, [(output, output)]));
        Add(StepKind.Drop, column => encoded[column.Name] != column.Name, isFirst: false);
        return steps;

        void Add(StepKind kind, Func<RawColumn, bool> applies, bool isFirst)
        {
            (string, string)[] pairs =
            [
                .. columns.Where(applies).Select(column => (encoded[column.Name], isFirst ? column.Name : encoded[column.Name])),
            ];
            if (pairs.Length > 0)
                steps.Add(new EncodingStep(kind, pairs));
        }

        void AddEach(StepKind kind, Func<RawColumn, bool> applies, bool isFirst)
        {
            foreach (RawColumn column in columns.Where(applies))
                Add(kind, other => other == column, isFirst);
        }
    }
}
