using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>
/// The rows of one node as the split finders read them: the weight, then each output centred and weighted.
/// These channels are stored in pairs, so that one 8-byte add updates two of them in a histogram.
/// </summary>
internal sealed class NodeResponse(float[] weights)
{
    /// <summary>A tree splits on at most this many outputs; with more, each tree folds them together in its own way.</summary>
    public const int MaxOutputs = 5;

    public float[]?[] Pairs { get; } = new float[(MaxOutputs + 1) / 2][];

    public int Outputs { get; private set; }

    public int PairCount => Outputs / 2 + 1;

    public double Weight { get; private set; }

    /// <summary>The weighted sum of squares about the mean, over all outputs: the most a split could gain.</summary>
    public double Spread { get; private set; }

    [MethodImpl(Jit.Hot)]
    public unsafe void Load(ReadOnlySpan<int> rows, ReadOnlySpan<float[]> outputs)
    {
        (Outputs, Spread) = (outputs.Length, 0);
        for (int pair = 0; pair < PairCount; pair++)
        {
            if (Pairs[pair] is not { } buffer || buffer.Length < 2 * rows.Length)
                Pairs[pair] = new float[2 * Math.Min(weights.Length, rows.Length + rows.Length / 8)];
        }
        for (int output = 0; output < outputs.Length; output++)
        {
            fixed (
                float* first = Pairs[0],
                    pair = Pairs[(output + 1) / 2],
                    values = outputs[output],
                    w = weights
            )
            fixed (int* row = rows)
            {
                float* channel = pair + (output + 1) % 2;
                // Measuring from the first row makes a pure node's spread exactly zero.
                float origin = values[row[0]];
                double weight = 0,
                    sum = 0,
                    squares = 0;
                for (nint i = 0; i < rows.Length; i++)
                {
                    float rowWeight = first[2 * i] = w[row[i]];
                    float value = values[row[i]] - origin;
                    float weighted = channel[2 * i] = rowWeight * value;
                    weight += rowWeight;
                    sum += weighted;
                    squares += weighted * value;
                }
                float mean = (float)(sum / weight);
                for (nint i = 0; i < rows.Length; i++)
                    channel[2 * i] -= first[2 * i] * mean;
                Weight = weight;
                Spread += squares - sum * sum / weight;
            }
        }
    }

    /// <summary>Channel 0 is the weight and channel 1 + k is output k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Channel(int channel, int position) => Pairs[channel >> 1]![2 * position + (channel & 1)];
}
