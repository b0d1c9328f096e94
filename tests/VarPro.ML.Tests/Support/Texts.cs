namespace VarPro.ML.Tests.Support;

/// <summary>Made-up texts whose telling words are known.</summary>
internal static class Texts
{
    /// <summary>Ten words each. The label is 2 higher with "superb", 1 lower with "damp", and 2 lower with "not dry" as a pair.</summary>
    public static (string[] Texts, float[] Label) Rated(int rows, int seed, bool isUnspaced = false)
    {
        string[] filler = Words(1500, isUnspaced);
        string[] telling = isUnspaced ? ["很好", "潮湿", "不 干", "干 不"] : ["superb", "damp", "not dry", "dry not"];
        Random random = Draws.For("rated", seed);
        bool[][] has = Draws.Repeat(rows, () => Draws.Repeat(telling.Length, () => random.Next(5) == 0));
        string TextOf(bool[] own)
        {
            string[] parts = [.. Draws.Repeat(9, () => filler[random.Next(filler.Length)]), .. telling.Where((_, word) => own[word])];
            random.Shuffle(parts);
            return isUnspaced ? string.Concat(parts).Replace(" ", "", StringComparison.Ordinal) : string.Join(' ', parts);
        }
        float LabelOf(bool[] own) => (float)((own[0] ? 2 : 0) - (own[1] ? 1 : 0) - (own[2] ? 2 : 0) + 0.3 * random.Normal());
        return (Array.ConvertAll(has, TextOf), Array.ConvertAll(has, LabelOf));
    }

    /// <summary>Fifteen words each, of 600 that all move the label a little.</summary>
    public static (string[] Texts, float[] Label) Faint(int rows, int seed)
    {
        string[] words = Words(600, isUnspaced: false);
        double[] effects = Draws.For("faint", 0).Normals(words.Length);
        Random random = Draws.For("faint", seed);
        int[][] picks = Draws.Repeat(rows, () => Draws.Repeat(15, () => random.Next(words.Length)));
        return (
            Array.ConvertAll(picks, own => string.Join(' ', own.Select(word => words[word]))),
            Array.ConvertAll(picks, own => (float)(own.Sum(word => effects[word]) / 4 + 0.7 * random.Normal()))
        );
    }

    public static ArrayView View(this (string[] Texts, float[] Label) rows) =>
        new ArrayView(rows.Label.Length).With("text", rows.Texts).With("Label", rows.Label);

    private static string[] Words(int count, bool isUnspaced)
    {
        Random random = Draws.For("filler", 0);
        char Letter() => (char)(isUnspaced ? 0x7000 + random.Next(300) : 'a' + random.Next(26));
        return Draws.Repeat(count, () => new string(Draws.Repeat(isUnspaced ? 2 : random.Next(4, 9), Letter)));
    }
}
