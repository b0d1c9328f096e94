using Microsoft.ML.Data;
using VarPro.ML.Input;

namespace VarPro.ML.Encoders;

/// <summary>A column to encode.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Type">Its type, or its items'.</param>
/// <param name="IsKey">Whether it holds keys.</param>
internal sealed record RawColumn(string Name, DataViewType Type, bool IsKey)
{
    /// <summary>Whether its text is words, and not categories.</summary>
    public bool IsFreeText { get; init; }

    /// <summary>The only terms of such text that are computed; null for all.</summary>
    public Vocabulary? Vocabulary { get; init; }

    /// <summary>Whether those words are in a script with no spaces.</summary>
    public bool IsUnspaced { get; init; }

    /// <summary>Whether it must be scaled before it becomes a Single.</summary>
    public bool NeedsDouble { get; init; }

    /// <summary>Whether only its ranks keep its order in a Single.</summary>
    public bool NeedsRanks { get; init; }

    public bool HasMissing { get; init; }

    public bool HasInfinite { get; init; }

    public bool IsVector { get; init; }

    /// <summary>For a date, the parts that selection saw.</summary>
    public CalendarPart[] Parts { get; init; } = [];

    /// <summary>For a category, or a vector that holds one: for some outputs, the score of each one-hot slot.</summary>
    public float[][] SlotScores { get; init; } = [];

    /// <summary>For text with such scores, or with levels left out, the level of each slot.</summary>
    public string[] Levels { get; init; } = [];

    public bool HasTicks => Type is DateTimeDataViewType or DateTimeOffsetDataViewType;

    /// <summary>What it holds that needs a step which ML.NET cannot export to ONNX; null if nothing.</summary>
    public string? OnnxObstacle =>
        IsFreeText && Vocabulary is null ? "free text with all its slots"
        : HasTicks || Parts.Length > 0 ? "dates"
        : NeedsRanks ? "numbers too far apart to scale, such as a marker for missing among real values"
        : NeedsDouble ? "numbers that need more than seven digits"
        : HasInfinite && IsVector ? "a vector with an infinite value"
        : null;

    /// <summary>Whether a Single, with its seven digits, would cut a range into fewer than about 10,000 steps, or cannot hold it.</summary>
    public static bool IsTooFine(double least, double most) =>
        least < most && (most - least < 1e-30 || Math.Max(-least, most) > Math.Min(1e38, 1000 * (most - least)));
}
