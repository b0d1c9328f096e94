using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Encoders;

namespace VarPro.ML.Files.Tables;

/// <summary>What a column of numbers or dates was like in training, to tell when new rows are in other units. It is stored.</summary>
/// <param name="Least">Its least value.</param>
/// <param name="Low">About its first percentile.</param>
/// <param name="High">About its last.</param>
/// <param name="Most">Its largest value.</param>
/// <param name="Sign">The percent sign or the unit that most of its cells had.</param>
internal sealed record SeenValues(double Least, double Low, double High, double Most, string? Sign)
{
    // Far is so many spans beyond the usual values or, if those are positive, so many times smaller.
    private const double FarSpans = 3;
    private const double FarTimes = 30;

    // A hundredth of the training rows lie beyond the usual values on each side, however long the tail.
    private const double Many = 0.1;

    public static Dictionary<string, SeenValues> In(TableView rows) =>
        Spreads(rows)
            .Where(each => each.Value.Least <= each.Value.Most)
            .ToDictionary(each => each.Key.Name, each => Of(each.Value, SignOf(rows.Table, each.Key.Sources[0])));

    /// <summary>The spread of each column of numbers or dates, at full precision.</summary>
    public static Dictionary<ViewColumn, NumberSpread> Spreads(TableView rows)
    {
        ViewColumn[] columns = Quantities(rows);
        Dictionary<ViewColumn, NumberSpread> spreads = columns.ToDictionary(column => column, _ => new NumberSpread());
        NumberSpread[] inOrder = Array.ConvertAll(columns, column => spreads[column]);
        Read(rows, columns, (place, value) => inOrder[place].Add(value));
        return spreads;
    }

    public static IEnumerable<Message> Notes(TableView rows, Dictionary<string, SeenValues> seen)
    {
        ViewColumn[] columns = Array.FindAll(Quantities(rows), column => seen.ContainsKey(column.Name));
        SeenValues[] usual = Array.ConvertAll(columns, column => seen[column.Name]);
        var far = new (long Count, double Last)[columns.Length];
        Read(rows, columns, (place, value) => far[place] = usual[place].IsFar(value) ? (far[place].Count + 1, value) : far[place]);
        foreach ((int place, (string name, _, int[] sources)) in columns.Index())
        {
            ColumnProfile profile = rows.Table.Profiles[sources[0]];
            string Shown(double value) =>
                rows.Table.Formats[sources[0]].Kind == ColumnKind.Date
                    ? Invariant($"{WrittenDate.Of(value):yyyy-MM-dd}")
                    : Invariant($"{value:G6}");
            if (usual[place].SignNote(name, profile) is { } note)
                yield return note;
            if (far[place].Count > 0 && far[place].Count >= Many * profile.Present)
            {
                yield return Invariant($"In '{name}', {far[place].Count} of {profile.Present} value(s), such as {Shown(far[place].Last)}, ")
                    + $"lie far outside training, where nearly all were from {Shown(usual[place].Low)} to {Shown(usual[place].High)}. "
                    + "Check their units: the model has learned nothing of such values.";
            }
        }
    }

    private static SeenValues Of(NumberSpread spread, string? sign) =>
        spread.Quantile(0.01) < spread.Quantile(0.99)
            ? new(spread.Least, spread.Quantile(0.01), spread.Quantile(0.99), spread.Most, sign)
            : new(spread.Least, spread.Least, spread.Most, spread.Most, sign);

    private static string? SignOf(Table table, int column) =>
        table.Profiles[column] is var profile && 2 * profile.Percents > profile.Numbers ? "%"
        : 2 * profile.WithUnit > profile.Numbers && table.Formats[column].Unit != Unit.Magnitudes ? table.Formats[column].Unit
        : null;

    private static ViewColumn[] Quantities(TableView rows) =>
        [
            .. rows.Columns.Where(column => column is { Type: NumberDataViewType, Sources: [_] })
                .Where(column => rows.Table.Formats[column.Sources[0]].Kind is ColumnKind.Number or ColumnKind.Date),
        ];

    private static void Read(TableView rows, ViewColumn[] columns, Action<int, double> take)
    {
        if (columns.Length == 0)
            return;
        TableView exact = rows.With(Array.ConvertAll(columns, column => column with { Type = NumberDataViewType.Double }));
        using DataViewRowCursor cursor = exact.GetRowCursor(exact.Schema);
        ValueGetter<double>[] getters = [.. exact.Schema.Select(cursor.GetGetter<double>)];
        for (double value = 0; cursor.MoveNext();)
        {
            for (int place = 0; place < getters.Length; place++)
            {
                getters[place](ref value);
                take(place, value);
            }
        }
    }

    /// <summary>Training's own extremes are not far, as they are often a marker such as 0 or -999.</summary>
    private bool IsFar(double value) =>
        double.IsFinite(value)
        && value != Least
        && value != Most
        && (value > High + FarSpans * (High - Low) || value < Low - FarSpans * (High - Low) || (Low > 0 && value < Low / FarTimes));

    private string? SignNote(string name, ColumnProfile now) =>
        Sign == "%" && now.Percents < now.Numbers
            ? Invariant($"In '{name}', {now.Numbers - now.Percents} number(s) lack the percent sign that training had, where 20% was 0.2. ")
                + "They are read as they stand: add the sign, unless they are such fractions."
        : Sign != "%" && now.Percents > 0
            ? Invariant($"In '{name}', {now.Percents} number(s) have a percent sign, which training lacked, so 20% is read as 0.2. ")
                + "Remove it if training wrote that as 20."
        : Sign is not (null or "%") && now.WithUnit < now.Numbers
            ? Invariant($"In '{name}', {now.Numbers - now.WithUnit} number(s) lack the unit '{Sign}' that training had, ")
                + "and are taken to be in it. Convert them if they are not."
        : null;
}
