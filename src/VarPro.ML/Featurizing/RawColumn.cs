using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Views;

namespace VarPro.ML.Featurizing;

/// <summary>A column to encode.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Type">Its type, or its items'.</param>
/// <param name="IsKey">Whether it holds keys.</param>
internal sealed record RawColumn(string Name, DataViewType Type, bool IsKey)
{
    /// <summary>Whether its text is words, and not categories.</summary>
    public bool IsFreeText { get; init; }

    /// <summary>Whether it must be scaled before it becomes a Single. ML.NET cannot export that to ONNX, so others are not.</summary>
    public bool NeedsDouble { get; init; }

    public bool IsDate => Type is DateTimeDataViewType or DateTimeOffsetDataViewType;

    public bool IsOtherNumber => !IsKey && Type is not TextDataViewType && Type != NumberDataViewType.Single;

    /// <summary>Whether a Single, with its seven digits, would cut a range into fewer than about 10,000 steps, or overflow.</summary>
    public static bool IsTooFine(double least, double most) =>
        least < most && Math.Max(-least, most) > Math.Min(1e38, 1000 * (most - least));

    /// <summary>Describes the columns, reading the range of those that may need a Double.</summary>
    public static RawColumn[] Of(IDataView data, string[] names, string[] freeText)
    {
        DataViewSchema.Column[] wide =
        [
            .. names
                .Select(name => data.Schema[name])
                .Where(column => column.Type is NumberDataViewType or TimeSpanDataViewType && column.Type != NumberDataViewType.Single),
        ];
        double[] least = Array.ConvertAll(wide, _ => double.PositiveInfinity);
        double[] most = Array.ConvertAll(wide, _ => double.NegativeInfinity);
        if (wide.Length > 0)
        {
            using DataViewRowCursor cursor = data.GetRowCursor(wide);
            Func<double>[] getters = Array.ConvertAll(wide, column => Getters.Number(cursor, column));
            while (cursor.MoveNext())
            {
                for (int column = 0; column < wide.Length; column++)
                {
                    if (getters[column]() is var value && double.IsFinite(value))
                        (least[column], most[column]) = (Math.Min(least[column], value), Math.Max(most[column], value));
                }
            }
        }
        HashSet<string> fine = [.. wide.Where((_, column) => IsTooFine(least[column], most[column])).Select(column => column.Name)];
        return Array.ConvertAll(names, name => new RawColumn(
            name,
            Getters.ItemType(data.Schema[name].Type),
            data.Schema[name].Type is KeyDataViewType
        )
        {
            IsFreeText = freeText.Contains(name),
            NeedsDouble = fine.Contains(name) || data.Schema[name].Type is DateTimeDataViewType or DateTimeOffsetDataViewType,
        });
    }
}
