namespace VarPro.ML;
internal static class Lab
{
    public static readonly Dictionary<string, double> Knobs = [];
    [ThreadStatic] public static List<string>? Dump;
    public static double Get(string name, double usual) => Knobs.GetValueOrDefault(name, usual);
}
