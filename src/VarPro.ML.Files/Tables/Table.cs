using System.Runtime.CompilerServices;
using System.Text;
using VarPro.ML.Encoders;

namespace VarPro.ML.Files.Tables;

/// <summary>
/// A file read as typed columns. Formats are guessed from the first rows and checked on all of them; only if that changes
/// a guess is the file read again.
/// </summary>
internal sealed class Table
{
    private readonly TableOptions _settings;
    private readonly CancellationToken _cancellation;
    private readonly HashSet<int> _categorical,
        _numeric,
        _quantities;
    private readonly Dictionary<int, ColumnFormat> _known = [];
    private readonly List<Message> _rowDoubts = [];
    private readonly Dictionary<int, string> _units = [];
    private readonly TotalRows _totals = new();

    private Table(InputFile file, TableOptions settings, CancellationToken cancellation)
    {
        _settings = settings;
        _cancellation = cancellation;
        Source = new RecordSource(file, settings, Notes);
        Missing = settings.Missing?.ToArray() ?? (Source.Declared?.MarksMissing == true ? [] : null);
        Words = new CellWords(Missing);
        Layout = new TableLayout(Source, settings, Notes);
        Finder = new NameFinder(Layout.Names) { Aliases = Source.Declared?.Vectors ?? Layout.NumberedNames };
        (_categorical, _numeric) = ([.. Finder.IndicesOf(settings.Categorical)], [.. Finder.IndicesOf(settings.Numeric)]);
        foreach (int column in _categorical.Intersect(_numeric))
        {
            throw new VarProException(
                $"'{Layout.Names[column]}' is in both " + ReadingHints.Categorical + " and " + ReadingHints.Numeric + ". Name it in one."
            );
        }

        IEnumerable<string> quantities = settings.Quantities.SelectMany(names => names.Split(',').Append(names));
        _quantities = [.. quantities.Select(Finder.ByNameOrNumber).OfType<int>()];
        foreach ((string name, ColumnFormat format) in settings.Formats)
        {
            if (Finder.TryIndexOf(name) is { } column)
                _known[column] = format;
        }
        foreach ((int column, ColumnFormat format) in _known.Where(known => known.Value.Unit is not null))
            _units[column] = format.Unit!;

        Profiles = NewProfiles();
        foreach (string[] row in Layout.Body)
        {
            for (int column = 0; column < Math.Min(row.Length, Profiles.Length); column++)
                Profiles[column].Observe(row[column], 1);
        }
        Formats = Guess();
        Settle();
        if (FindUnits())
            Settle();
        if (!settings.IsForAnswers && _totals.Confirm(this))
            Settle();
        _rowDoubts.AddRange(_totals.Notes(Rows));
        if (Rows == 0)
        {
            throw new VarProException(
                $"'{file.Name}' has a header but no rows. If its one row is data, " + ReadingHints.Header(false) + "."
            );
        }
    }

    public RecordSource Source { get; }

    public TableLayout Layout { get; }

    public NameFinder Finder { get; }

    /// <summary>The words that mean missing; null for the usual ones.</summary>
    public string[]? Missing { get; }

    public CellWords Words { get; }

    public ColumnProfile[] Profiles { get; private set; }

    public ColumnFormat[] Formats { get; private set; }

    /// <summary>Null when the table is too large to keep, and each pass reads the file.</summary>
    public CellStore? Store { get; private set; }

    /// <summary>The indices that a sparse file fills, ascending; null for any other. Its last column holds them.</summary>
    public int[]? SparseIndices => Source.Declared?.SparseIndices;

    public long Rows { get; private set; }

    /// <summary>Whether this is unpacked UTF-8 text with nothing above or among its rows.</summary>
    public bool IsPlainText =>
        Source is { Dialect: { Head.IsUtf8: true, IsAligned: false, HasStrayQuotes: false }, File.IsPacked: false }
        && Layout.IsSimple
        && _rowDoubts.Count == 0;

    /// <summary>What was guessed about the file as a whole.</summary>
    private List<Message> Notes { get; } = [];

    public static Table Read(InputFile file, TableOptions settings, CancellationToken cancellation = default)
    {
        try
        {
            return new Table(file, settings, cancellation);
        }
        catch (DecoderFallbackException)
            when (settings.Encoding is null && TextHead.Read(file, settings) is { IsUtf8: true, HasByteOrderMark: false })
        {
            // The first letter that is not ASCII came late in the file.
            Message note = "The encoding was taken to be windows-1252. " + ReadingHints.Encoding.Override;
            return Again(settings with { Encoding = TextHead.Windows1252 }, note);
        }
        catch (DecoderFallbackException error)
        {
            throw new VarProException(
                $"'{file.Name}' holds the bytes {Convert.ToHexString(error.BytesUnknown ?? [])}, which are not text in its encoding. "
                    + "Save it again, or name the right one with " + ReadingHints.Encoding + ".",
                error
            );
        }
        catch (UnreadColumnsException unread)
        {
            return Again(settings with { UnreadColumns = [.. settings.UnreadColumns, .. unread.Columns] }, unread.Message);
        }
        catch (VarProException stray)
            when (stray.InnerException is StrayQuoteException quote && settings is { Quoting: null, HasStrayQuotes: false })
        {
            try
            {
                Message note = $"{quote.Message}, so quotes were read as letters. " + ReadingHints.Quoting.Override;
                return Again(settings with { HasStrayQuotes = true }, note);
            }
            catch (VarProException)
            {
                // The file needs its other quotes.
                throw stray;
            }
        }

        Table Again(TableOptions mended, Message note)
        {
            Table table = Read(file, mended, cancellation);
            table.Notes.Add(note);
            return table;
        }
    }

    public bool WasNamedCategorical(int column) => _categorical.Contains(column);

    /// <summary>Whether a Single would be too coarse for the column.</summary>
    public bool NeedsDouble(int column) =>
        Formats[column].Kind == ColumnKind.Date
        || (Formats[column].Kind == ColumnKind.Number && RawColumn.IsTooFine(Profiles[column].Least, Profiles[column].Most));

    /// <summary>The column that something fitted to another file needs.</summary>
    public int[] SourcesOf(string name, string user) =>
        Finder.TryIndexOf(name) is { } column
            ? [column]
            : throw new VarProException(
                $"{user} needs the column '{name}', but '{Source.File.Name}' has only {DisplayText.List(Layout.Names)}. Add it."
            );

    public BodyRows OpenRows() => new(Source, Layout, _settings, _totals.Confirmed, _cancellation);

    /// <summary>
    /// A trailing separator leaves a column with no name and no cells, which is no column at all. Nor is one that was not read.
    /// </summary>
    public bool IsPhantom(int column) =>
        Profiles[column].Present == 0
        && (
            Source.Declared?.Unread.Contains(column) == true
            || Layout.IsUnnamed(column)
            || (Layout.Header is null && column == Profiles.Length - 1)
        );

    /// <summary>Everything that was guessed or set aside in reading these columns.</summary>
    public List<Message> NotesOn(IReadOnlyCollection<int> columns)
    {
        List<Message> notes = [.. Notes, .. _rowDoubts];
        void Mention(Func<ColumnFormat, bool> applies, string what, Message option)
        {
            bool IsNews(int column) => applies(Formats[column]) && !(_known.TryGetValue(column, out ColumnFormat? known) && applies(known));
            if (columns.Where(IsNews).Select(column => Layout.Names[column]).ToArray() is { Length: > 0 } names)
                notes.Add($"Read {what}: {DisplayText.List(names)}. " + option.Override);
        }
        Mention(format => format.Kind == ColumnKind.Text, "as categories or text", ReadingHints.Numeric);
        Mention(format => format.Kind == ColumnKind.Boolean, "as true or false", ReadingHints.Categorical);
        Mention(format => format.Kind == ColumnKind.Date, "as dates", ReadingHints.Categorical);
        Mention(format => format.DecimalComma && _settings.DecimalComma is null, "with decimal commas", ReadingHints.DecimalComma);
        Mention(format => format.DayFirst && _settings.DayFirst is null, "with the day first", ReadingHints.DayFirst);

        // The file's columns show neither mark, or both.
        bool isMarkInDoubt =
            _settings.DecimalComma is null
                && Profiles.Any(profile => profile.PointOnly > 0) == Profiles.Any(profile => profile.CommaOnly > 0);
        foreach (int column in columns)
        {
            bool isKnown = _known.ContainsKey(column) || Source.Declared?.Kinds.GetValueOrDefault(column) == ColumnKind.Text;
            bool looksForeign = !Profiles[column].IsPlain || Source.Dialect?.Separator == ';' || Formats[column].DecimalComma;
            notes.AddRange(
                Profiles[column]
                    .Doubts(
                        Layout.Names[column],
                        Formats[column],
                        isKnown || _categorical.Contains(column),
                        isMarkInDoubt && looksForeign,
                        _settings.DayFirst is null
                    )
            );
        }
        return notes.ConvertAll(note => note with { Kind = MessageKind.Note });
    }

    private ColumnProfile[] NewProfiles() =>
        [.. Layout.Names.Select((_, column) => new ColumnProfile(Words, _units.GetValueOrDefault(column)))];

    /// <summary>Reads the rows, and once more if that changes a guess.</summary>
    private void Settle()
    {
        ColumnFormat[] guessed = Formats;
        Load();
        Formats = Guess();
        if (Store is not null && !Formats.SequenceEqual(guessed))
            Load();
    }

    /// <summary>Says whether any column is numbers once a unit is taken off.</summary>
    private bool FindUnits()
    {
        int known = _units.Count;
        for (int column = 0; column < Profiles.Length; column++)
        {
            bool isNumeric = _numeric.Contains(column) || _known.GetValueOrDefault(column)?.Kind == ColumnKind.Number;
            bool isGiven =
                _known.ContainsKey(column) || _categorical.Contains(column) || Source.Declared?.Kinds.ContainsKey(column) == true;

            // New rows may abbreviate, but a unit that training did not have may not be the model's.
            if (
                (isNumeric || !isGiven)
                && Profiles[column].Units(isNumeric) is [var unit]
                && (!_known.ContainsKey(column) || unit == Unit.Magnitudes)
            )
            {
                _units.TryAdd(column, unit);
            }
        }
        return _units.Count > known;
    }

    private ColumnFormat[] Guess()
    {
        ColumnKind[] kinds =
        [
            .. Profiles.Select(
                (profile, column) =>
                    _known.TryGetValue(column, out ColumnFormat? known) ? known.Kind
                    : _categorical.Contains(column) ? ColumnKind.Text
                    : _numeric.Contains(column) ? (profile.Kind() == ColumnKind.Text ? profile.MainQuantity : profile.Kind())
                    : Source.Declared?.Kinds.TryGetValue(column, out ColumnKind declared) == true ? declared
                    : profile.HasCodes && !_quantities.Contains(column) ? ColumnKind.Text
                    : profile.Kind()
            ),
        ];
        long lead = Profiles.Where((_, column) => kinds[column] == ColumnKind.Number).Sum(profile => profile.CommaOnly - profile.PointOnly);

        // Where a column's own cells do not show its spelling, the file's other columns decide, and then the training file.
        ColumnFormat FormatOf(ColumnProfile profile, int column)
        {
            ColumnFormat? known = _known.GetValueOrDefault(column);
            bool isComma = lead != 0 ? lead > 0 : known?.DecimalComma == true || (Source.Dialect?.Separator == ';' && !profile.IsPlain);
            return profile.Format(
                kinds[column],
                _settings.DecimalComma,
                _settings.DayFirst,
                new(kinds[column], isComma, known?.DayFirst == true)
            );
        }
        return [.. Profiles.Select(FormatOf)];
    }

    private void Load()
    {
        (Profiles, Store, Rows) = (NewProfiles(), new CellStore(Formats.Length), 0);
        using BodyRows rows = OpenRows();
        RowBatch[] batches = [new(Formats.Length), new(Formats.Length)];
        Task parsing = Task.CompletedTask;
        for (int turn = 0; batches[turn].Fill(rows, Formats); turn = 1 - turn)
        {
            parsing.GetAwaiter().GetResult();
            RowBatch batch = batches[turn];
            parsing = Task.Run(() => Parse(batch));
        }
        parsing.GetAwaiter().GetResult();
        _rowDoubts.Clear();
        _rowDoubts.AddRange(rows.Doubts());
    }

    [MethodImpl(Jit.Hot)]
    private void Parse(RowBatch batch)
    {
        (ColumnProfile[] profiles, ColumnFormat[] formats) = (Profiles, Formats);
        int[] nameColumns = TotalRows.NameColumns(formats);
        for (int row = 0; row < batch.Rows; row++, Rows++)
        {
            Store = Store?.Bytes <= _settings.MostBytesInMemory ? Store : null;
            Span<double> values = Store is null ? [] : Store.AddRow();
            long number = batch.NumberOf(row);
            for (int column = 0; column < profiles.Length; column++)
            {
                ReadOnlySpan<char> cell = batch[row, column];
                double plain = profiles[column].Observe(cell, number);
                if (!values.IsEmpty)
                {
                    values[column] =
                        formats[column] is { Kind: ColumnKind.Number, DecimalComma: false } && !double.IsNaN(plain)
                            ? plain
                            : ValueOf(cell, formats[column]);
                }
            }
            _totals.Observe(batch, row, nameColumns);
        }
    }

    private double ValueOf(ReadOnlySpan<char> cell, ColumnFormat format) =>
        !format.IsKeptAsText ? format.ValueOf(cell, Words)
        : CellWords.Clean(cell) is var text && Words.IsMissing(text) ? double.NaN
        : Store!.NumberOf(text);
}
