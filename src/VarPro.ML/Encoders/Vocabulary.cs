using System.Runtime.CompilerServices;
using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Encoders;

/// <summary>The terms of a text that are worth computing, cut as FeaturizeText cuts them.</summary>
/// <param name="Words">Words and pairs of words, in lower case. A pair has a space in it, and brings both its words.</param>
/// <param name="Letters">Runs of letters: three, or up to two in a script with no spaces.</param>
/// <param name="IsScaled">Whether each of the two is scaled to a length of 1 in every row, or left as counts.</param>
internal sealed record Vocabulary(string[] Words, string[] Letters, bool IsScaled)
{
    // A text has about one term for each character, and the choice holds them all in memory.
    private const int MostCharacters = 20_000_000;

    public static Vocabulary Of(string?[] texts, BinnedTable table, Target target, FitContext context)
    {
        double length = 1 + texts.Average(text => text?.Length ?? 0);
        (TermChoice choice, int[] rows) = TermChoice.Among(table, target, (int)Math.Max(1000, MostCharacters / length), context);
        var counter = new Counter(Array.Exists(rows, row => UnspacedText.Pieces(texts[row] ?? "").Any()));
        TermRow[] counted = Array.ConvertAll(rows, row =>
        {
            context.Checkpoint();
            return counter.Count((texts[row] ?? "").ToLowerInvariant());
        });
        byte[] kinds = [.. counter.Kinds];
        TermRow WordsOf(TermRow row) =>
            new(Array.FindAll(row.Terms, term => kinds[term] == 0), [.. row.Values.Where((_, entry) => kinds[row.Terms[entry]] == 0)]);

        // Runs of letters cost the most to compute, and where words are spelled regularly they only add noise.
        ChosenTerms[] choices = [choice.Of(Array.ConvertAll(counted, WordsOf), kinds), choice.Of(counted, kinds)];
        (int[] terms, bool isScaled, _) = choices.MaxBy(choice => choice.Skill)!;
        string[] OfKind(int kind) =>
            [.. terms.Where(term => counter.Kinds[term] == kind).Select(counter.TextOf).Order(StringComparer.Ordinal)];

        // A fold's rows can all be blank, and a vector needs a slot.
        return new Vocabulary(terms.Length == 0 ? ["none"] : OfKind(0), OfKind(1), isScaled);
    }

    /// <summary>Numbers the terms as it meets them. A pair and a run of letters are packed into a number, to spare their text.</summary>
    private sealed class Counter(bool isUnspaced)
    {
        private readonly Dictionary<string, int> _words = [];
        private readonly Dictionary<long, int> _pairs = [];
        private readonly Dictionary<long, int> _runs = [];
        private readonly List<(string? Word, long Packed)> _terms = [];
        private readonly List<int> _met = [];
        private readonly List<int> _countOf = [];

        public List<byte> Kinds { get; } = [];

        [MethodImpl(Jit.Hot)]
        public TermRow Count(string text)
        {
            int last = -1;
            foreach (
                string word in text.Split([' '], StringSplitOptions.RemoveEmptyEntries)
                    .Select(word => word.Trim())
                    .Where(word => word.Length > 0)
            )
            {
                int wordTerm = Meet(_words.TryGetValue(word, out int known) ? known : _words[word] = New(word, 0, kind: 0));
                if (last >= 0)
                    Meet(_pairs, (long)last << 32 | (uint)wordTerm, kind: 0);
                last = wordTerm;
            }

            // Half of a surrogate pair is no text that a saved model could hold.
            (int shortest, int longest) = isUnspaced ? (1, 2) : (3, 3);
            for (int start = 0; start < text.Length; start++)
            {
                long run = 1;
                for (int end = start; end < Math.Min(text.Length, start + longest) && !char.IsSurrogate(text[end]); end++)
                {
                    run = run << 16 | text[end];
                    if (end - start + 1 >= shortest)
                        Meet(_runs, run, kind: 1);
                }
            }
            var row = new TermRow([.. _met], new float[_met.Count]);
            for (int entry = 0; entry < _met.Count; entry++)
                (row.Values[entry], _countOf[_met[entry]]) = (_countOf[_met[entry]], 0);
            _met.Clear();
            return row;
        }

        public string TextOf(int term) =>
            _terms[term] switch
            {
                ({ } word, _) => word,
                var (_, pair) when Kinds[term] == 0 => $"{TextOf((int)(pair >> 32))} {TextOf((int)pair)}",
                var (_, run) => Unpacked(run),
            };

        private static string Unpacked(long run) => run == 1 ? "" : Unpacked(run >> 16) + (char)run;

        /// <summary>A long's own hash folds its halves together, which would pile up the pairs.</summary>
        private void Meet(Dictionary<long, int> numbers, long packed, byte kind)
        {
            long key = (long)Hashing.Mix((ulong)packed);
            Meet(numbers.TryGetValue(key, out int known) ? known : numbers[key] = New(null, packed, kind));
        }

        private int Meet(int term)
        {
            if (_countOf[term]++ == 0)
                _met.Add(term);
            return term;
        }

        private int New(string? word, long packed, byte kind)
        {
            _terms.Add((word, packed));
            _countOf.Add(0);
            Kinds.Add(kind);
            return _terms.Count - 1;
        }
    }
}
