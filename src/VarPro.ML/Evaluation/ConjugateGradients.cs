using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>Solves ridge regression's equations, where the matrix is too large to hold and can only be multiplied by.</summary>
internal static class ConjugateGradients
{
    private const int MostIterations = 10;

    // It stops once the squared gradient has fallen to this share of the first.
    private const double Settled = 1e-3;

    /// <summary>The coefficients b for which (X'WX + penalty) b = X'Wy.</summary>
    /// <param name="gradient">X'Wy. It is overwritten.</param>
    /// <param name="penalty">The weight of the squared coefficients.</param>
    /// <param name="multiply">Adds X'WX times its first argument to its second.</param>
    public static float[] Solve(float[] gradient, double penalty, Action<float[], float[]> multiply)
    {
        var coefficients = new float[gradient.Length];
        (float[] direction, float[] change) = ([.. gradient], new float[gradient.Length]);
        double first = Kernels.Dot(gradient, gradient);
        double squares = first;
        for (int iteration = 0; iteration < MostIterations && squares > Settled * first + 1e-6; iteration++)
        {
            Array.Clear(change);
            Kernels.AddTo(change, direction, penalty);
            multiply(direction, change);
            double step = squares / Kernels.Dot(direction, change);
            Kernels.AddTo(coefficients, direction, step);
            Kernels.AddTo(gradient, change, -step);
            (double previous, squares) = (squares, Kernels.Dot(gradient, gradient));
            gradient.CopyTo(change, 0);
            Kernels.AddTo(change, direction, squares / previous);
            (direction, change) = (change, direction);
        }
        return coefficients;
    }
}
