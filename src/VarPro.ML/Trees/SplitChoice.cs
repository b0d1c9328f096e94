using VarPro.ML.Input;

namespace VarPro.ML.Trees;

/// <summary>The best split of a node so far. Its gain is the fall in the weighted sum of squares; zero means none yet.</summary>
internal struct SplitChoice
{
    public double Gain;
    public int Column;
    public BinSet LeftBins;
}
