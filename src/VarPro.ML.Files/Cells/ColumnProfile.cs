using System.Runtime.CompilerServices;

namespace VarPro.ML.Files.Cells;

/// <summary>Counts what the cells of one column look like, and guesses the column's format from the counts.</summary>
/// <param name="words">The words for missing.</param>
/// <param name="unit">What follows the column's numbers, once that is known.</param>
internal sealed class ColumnProfile(CellWords words, string? unit = null)
{
    private const double ShareThatDecides = 0.9;
    private const int MostWords = 300,
        LongestWord = 60;

    // The first distinct cells that are only text. Knowing them saves trying each as a number and a date again.
    private HashSet<string>? _words;
    private bool _hasThirdNumber;
    private long _numbers,
        _zerosAndOnes,
        _truthWords,
        _dates,
        _others;
    private long _padded;
    private bool _hasOtherThanDigits;
    private int _narrowest = int.MaxValue,
        _widest;
    private long _ambiguousNumbers,
        _monthFirstOnly,
        _dayFirstOnly,
        _ambiguousDates,
        _dottedDates;
    private (string Text, long Row) _firstTruthWord,
        _firstDate,
        _firstOther,
        _firstNumber;

    /// <summary>Cells that are numbers only with a decimal point.</summary>
    public long PointOnly { get; private set; }

    public long CommaOnly { get; private set; }

    public long Numbers => _numbers;

    /// <summary>Numbers with a percent sign.</summary>
    public long Percents { get; private set; }

    public long WithUnit { get; private set; }

    /// <summary>Whether every cell is spelled as ML.NET's TextLoader expects.</summary>
    public bool IsPlain { get; private set; } = true;

    public bool HasOnlyZerosAndOnes => _numbers > 0 && _numbers == _zerosAndOnes;

    public bool HasTwoNumbers => Least < Most && !_hasThirdNumber;

    /// <summary>Whether it is digits with leading zeros, as postcodes are. One stray zero does not make quantities codes.</summary>
    public bool HasCodes => !_hasOtherThanDigits && _padded > 0 && (_narrowest == _widest || 20 * _padded >= _numbers);

    /// <summary>The least of its numbers.</summary>
    public double Least { get; private set; } = double.PositiveInfinity;

    public double Most { get; private set; } = double.NegativeInfinity;

    /// <summary>The first word, such as NA, that was read as missing.</summary>
    public string? MissingWord { get; private set; }

    /// <summary>How the column first spelled false and true, if in words.</summary>
    public string?[] TruthWords { get; } = new string?[2];

    public string ExampleOfText => _firstOther.Text ?? _firstTruthWord.Text ?? _firstDate.Text ?? _firstNumber.Text;

    public long Present => _numbers + _truthWords + _dates + _others;

    /// <summary>Numbers or dates, whichever the column has more of.</summary>
    public ColumnKind MainQuantity => _dates > _numbers ? ColumnKind.Date : ColumnKind.Number;

    /// <summary>Counts a cell. Returns its value if it is a plain number, else NaN.</summary>
    [MethodImpl(Jit.Hot)]
    public double Observe(ReadOnlySpan<char> cell, long row)
    {
        Marks marks = PlainNumber.Parse(cell, out double value);
        if (marks == Marks.None || words.HasNumericMissing)
        {
            ObserveWritten(cell, row);
            return double.NaN;
        }
        CountNumber(marks, value, cell, row);
        return value;
    }

    /// <summary>The units that its other cells end in, if nearly all are numbers with one.</summary>
    public string[] Units(bool isNumeric) => _words is null ? [] : Unit.In(_words, _numbers, Most, isNumeric);

    /// <summary>Most cells decide the kind. So does all but one, in a short column.</summary>
    public ColumnKind Kind()
    {
        bool Decides(long count) => count > 0 && (count >= ShareThatDecides * Present || (count == Present - 1 && count >= 3));
        return _truthWords > 0 && _truthWords + _zerosAndOnes == Present ? ColumnKind.Boolean
            : Present == 0 || Decides(_numbers) ? ColumnKind.Number
            : Decides(_dates) ? ColumnKind.Date
            : ColumnKind.Text;
    }

    /// <summary>The column's own cells decide the decimal mark and the order of dates; failing them, the fallback does.</summary>
    public ColumnFormat Format(ColumnKind kind, bool? decimalComma, bool? dayFirst, ColumnFormat fallback) =>
        new(
            kind,
            kind == ColumnKind.Number
                && (decimalComma ?? (PointOnly == CommaOnly ? fallback.DecimalComma && _ambiguousNumbers > 0 : CommaOnly > PointOnly)),
            kind == ColumnKind.Date
                && (
                    dayFirst ?? (_dayFirstOnly == _monthFirstOnly ? _dottedDates > 0 || fallback.DayFirst : _dayFirstOnly > _monthFirstOnly)
                ),
            kind == ColumnKind.Number ? unit : null
        );

    /// <summary>What the user must be told about reading the column in this format: guesses in doubt, and cells that are lost.</summary>
    public IEnumerable<Message> Doubts(string name, ColumnFormat format, bool kindWasGiven, bool markIsInDoubt, bool orderIsInDoubt)
    {
        long fitting = format.Kind switch
        {
            ColumnKind.Number => _numbers,
            ColumnKind.Date => _dates,
            ColumnKind.Boolean => _numbers + _truthWords,
            _ => Present,
        };
        if (fitting < Present)
        {
            (string text, long row) = new[]
            {
                _firstOther,
                format.Kind == ColumnKind.Boolean ? default : _firstTruthWord,
                format.Kind == ColumnKind.Date ? _firstNumber : _firstDate,
            }
                .Where(first => first.Row > 0)
                .MinBy(first => first.Row);
            yield return Invariant(
                $"'{name}' was read as {(format.Kind == ColumnKind.Date ? "dates" : format.Kind == ColumnKind.Boolean ? "true or false" : "numbers")}, so {Present - fitting} other cell(s), such as '{text}' in row {row}, "
            ) + "count as missing. Correct them, or read the column with " + ReadingHints.Categorical + ".";
        }
        if (format.Unit is { } suffix && !kindWasGiven)
        {
            string meaning = suffix == Unit.Magnitudes ? $"with {suffix} for thousands, millions and billions" : $"of '{suffix}'";
            yield return $"'{name}' was read as numbers {meaning}. " + ReadingHints.Categorical.Override;
        }
        if (format.Kind == ColumnKind.Text && !kindWasGiven && Units(isNumeric: false) is [_, _, ..] units)
        {
            yield return $"'{name}' was read as categories, as its numbers end in different units: {DisplayText.List(units)}. "
                + "Convert them to one.";
        }
        else if (format.Kind == ColumnKind.Text && !kindWasGiven && HasCodes)
        {
            yield return $"'{name}' has leading zeros, so it was read as codes and not as quantities. " + ReadingHints.Numeric.Override;
        }
        else if (format.Kind == ColumnKind.Text && !kindWasGiven && _numbers + _dates > 0 && 2 * (_numbers + _dates) >= Present)
        {
            (string text, long row) =
                _firstOther.Row > 0 ? _firstOther
                : _firstTruthWord.Row > 0 ? _firstTruthWord
                : _firstDate;
            yield return Invariant(
                $"'{name}' is mostly numbers or dates, but was read as categories because of cells such as '{text}' in row {row}. "
            ) + "To count those as missing, use " + ReadingHints.Numeric + ".";
        }
        if (
            format.Kind == ColumnKind.Text
            && _words?.GroupBy(word => word.TrimEnd('.').ToUpperInvariant()).FirstOrDefault(same => same.Count() > 1) is { } alike
        )
        {
            yield return $"In '{name}', '{alike.First()}' and '{alike.Last()}' count as different categories. "
                + "If they are one, spell them alike.";
        }

        if (format.Kind == ColumnKind.Number && PointOnly > 0 && CommaOnly > 0)
        {
            yield return $"'{name}' mixes decimal points and decimal commas, and both were accepted.";
        }
        else if (format.Kind == ColumnKind.Number && _ambiguousNumbers > 0 && PointOnly == CommaOnly && markIsInDoubt)
        {
            yield return $"In '{name}', numbers such as 1,234 or 1.234 could be read two ways; "
                + $"a decimal {(format.DecimalComma ? "comma" : "point")} was assumed. "
                + ReadingHints.DecimalComma.Override;
        }

        if (format.Kind == ColumnKind.Date && _dayFirstOnly > 0 && _monthFirstOnly > 0)
        {
            yield return Invariant(
                $"'{name}' mixes {_dayFirstOnly} date(s) with the day first and {_monthFirstOnly} with the month first. "
            ) + $"Both were accepted, and the rest were read {(format.DayFirst ? "day" : "month")} first. Spell them alike.";
        }
        else if (format.Kind == ColumnKind.Date && _ambiguousDates > 0 && (_dayFirstOnly > 0) == (_monthFirstOnly > 0) && orderIsInDoubt)
        {
            yield return $"In '{name}', dates such as 01/02/2024 could be read two ways; "
                + $"the {(format.DayFirst ? "day" : "month")} was taken to come first. "
                + ReadingHints.DayFirst.Override;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountNumber(Marks marks, double value, ReadOnlySpan<char> text, long row)
    {
        Count(ref _numbers, ref _firstNumber, text, row);
        _hasThirdNumber = _hasThirdNumber || (Least < Most && value != Least && value != Most);
        if (value < Least)
            Least = value;
        if (value > Most)
            Most = value;
        _hasOtherThanDigits = _hasOtherThanDigits || text.ContainsAnyExceptInRange('0', '9');
        _padded += text is ['0', _, ..] ? 1 : 0;
        _narrowest = Math.Min(_narrowest, text.Length);
        _widest = Math.Max(_widest, text.Length);
        _zerosAndOnes += value is 0 or 1 ? 1 : 0;
        PointOnly += marks == Marks.Point ? 1 : 0;
        _ambiguousNumbers += marks == Marks.Ambiguous ? 1 : 0;
    }

    private void ObserveWritten(ReadOnlySpan<char> cell, long row)
    {
        ReadOnlySpan<char> text = CellWords.Clean(cell);
        IsPlain &= text.SequenceEqual(cell) && !words.HasNumericMissing;
        if (words.IsMissing(text))
        {
            MissingWord ??= text.IsEmpty ? null : text.ToString();
            return;
        }
        if (_words?.GetAlternateLookup<ReadOnlySpan<char>>().Contains(text) == true)
        {
            _others++;
            return;
        }
        ReadOnlySpan<char> bare = Unit.Removed(text, unit);
        if (WrittenNumber.Parse(bare, out double value, out double withComma) is not Marks.None and var marks)
        {
            CountNumber(marks, marks == Marks.Comma ? withComma : value, text, row);
            Percents += text.Contains('%') ? 1 : 0;
            WithUnit += bare.Length == text.Length ? 0 : 1;
            (IsPlain, CommaOnly) = (false, CommaOnly + (marks == Marks.Comma ? 1 : 0));
            return;
        }
        (double monthFirst, double dayFirst) = WrittenDate.Parse(text);
        if (double.IsNaN(monthFirst) && double.IsNaN(dayFirst))
        {
            if (CellWords.Truth(text) is not { } truth)
            {
                Count(ref _others, ref _firstOther, text, row);
                if ((_words ??= []).Count < MostWords && text.Length <= LongestWord)
                    _words.Add(text.ToString());
                return;
            }
            Count(ref _truthWords, ref _firstTruthWord, text, row);
            IsPlain &= text.SequenceEqual(TruthWords[truth ? 1 : 0] ??= text.ToString());
            return;
        }
        Count(ref _dates, ref _firstDate, text, row);
        _monthFirstOnly += double.IsNaN(dayFirst) ? 1 : 0;
        _dayFirstOnly += double.IsNaN(monthFirst) ? 1 : 0;
        _ambiguousDates += Math.Abs(monthFirst - dayFirst) > 0 ? 1 : 0;
        _dottedDates += text[..3].Contains('.') ? 1 : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Count(ref long count, ref (string, long) first, ReadOnlySpan<char> text, long row)
    {
        if (count++ == 0)
            first = (DisplayText.Excerpt(text, 40), row);
    }
}
